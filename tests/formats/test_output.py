import errno
import os

import numpy as np
import pytest

from formats.builders import saved
from mintrop.formats.output import csv_text, replacing, write_csv
from mintrop.formats.tables.table import read_table
from mintrop.survey.errors import MintropError


@pytest.mark.parametrize(
    ("failure", "raised", "words"),
    [(OSError(errno.ENOSPC, "full"), MintropError, "disk is full"), (ValueError("halt"), ValueError, "halt")],
)
def test_a_failure_leaves_the_earlier_file_and_nothing_else(tmp_path, failure, raised, words):
    path = saved(tmp_path / "a.csv", "earlier")
    with pytest.raises(raised, match=words), replacing(path) as temporary:
        temporary.write_text("half")
        raise failure
    assert (list(tmp_path.iterdir()), path.read_text("utf-8")) == ([path], "earlier")


def test_impossible_places_are_explained(tmp_path):
    with pytest.raises(MintropError, match="folder does not exist"):
        write_csv(tmp_path / "missing" / "a.csv", {"x": [1]})
    with pytest.raises(MintropError, match="it is a folder"):
        write_csv(tmp_path, {"x": [1]})


def test_numbers_keep_millimetres_and_nan_is_empty():
    assert (
        csv_text({"n": [7632624.454, np.nan, -0.0], "on": [True, False, True]}, "\t")
        == "n\ton\n7632624.454\t1\n\t0\n0\t1\n"
    )


def test_formulas_are_neutralised_and_come_back(tmp_path):
    names = ["=1+1", "-2.dat", "@a", "#3.dat", "'quoted", 'a,"b"', "Línea"]
    write_csv(tmp_path / "a.csv", {"file": names, "x": range(len(names))})
    assert (tmp_path / "a.csv").read_bytes().startswith(b"\xef\xbb\xbffile,x\n'=1+1,0\n")
    assert read_table(tmp_path / "a.csv").texts(0) == names


def test_a_write_clears_what_a_killed_one_left_long_ago_and_nothing_else(tmp_path):
    names = [".mintrop-0123456789ab.mintrop", ".mintrop-notes.txt", ".mintrop-ba9876543210.csv"]
    for name in names:
        (tmp_path / name).write_text("left")
    for name in names[:2]:
        os.utime(tmp_path / name, (0, 0))
    write_csv(tmp_path / "a.csv", {"x": [1.0]})
    assert {path.name for path in tmp_path.iterdir()} == {"a.csv", *names[1:]}
