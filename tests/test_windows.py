"""What differs on Windows. The tests that need it run there, and under `packaging/wine.py`."""

import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from earths import DATA
from mintrop.formats.names import file_stem, is_reserved
from mintrop.formats.output import write_text, writing_folder
from mintrop.formats.reading import Reading
from mintrop.project.document import Project
from mintrop.project.edits.importing import load
from mintrop.project.file.storage import open_project, save_project
from mintrop.survey.errors import MintropError
from mintrop.survey.line import Line

windows = pytest.mark.skipif(os.name != "nt", reason="only Windows behaves so")
PICKS = DATA / "dipping_bed" / "picks.csv"


def mintrop(*words, **environment):
    command = [sys.executable, "-c", "from mintrop.cli import main; main()", *map(str, words)]
    return subprocess.run(command, capture_output=True, check=False, env=os.environ | environment)


def test_a_name_that_is_offered_is_one_that_windows_allows():
    names = ("CON", "nul", "com1", "L1: north?", "x" * 300, "Línea 2")
    assert [file_stem(name)[-10:] for name in names] == ["CON_", "nul_", "com1_", "L1_ north_", "x" * 10, "Línea 2"]
    assert not any(map(is_reserved, ("console.csv", "com10.png", ".mintrop")))


def test_a_console_in_code_page_1252_gets_names_beyond_it(tmp_path, demo_records):
    record = shutil.copy(next(demo_records.iterdir()), tmp_path / "東京.sg2")
    done = mintrop("info", record, tmp_path / "大阪.sg2", PYTHONIOENCODING="cp1252")
    assert done.returncode == 1 and rb"\u5927\u962a.sg2 does not exist" in done.stderr
    assert rb"\u6771\u4eac.sg2: SEG-2" in mintrop("info", record, PYTHONIOENCODING="cp1252").stdout


def test_a_project_is_saved_and_opened_at_the_end_of_a_long_path(tmp_path):
    folder = tmp_path.joinpath(*["a folder with a long name"] * 11)
    try:
        folder.mkdir(parents=True)
    except OSError:
        pytest.skip("long paths are switched off")
    save_project(project := load([PICKS], Reading()).value, folder / "line.mintrop")
    assert len(open_project(folder / "line.mintrop")[0].pick_table()) == len(project.pick_table())


@windows
@pytest.mark.parametrize("name", ["CON.csv", "nul.csv", "line:2.csv", "what?.csv", "dot."])
def test_a_reserved_name_is_refused(tmp_path, name):
    with pytest.raises(MintropError, match="allows no file that name"):
        write_text(tmp_path / name, "text")
    assert not list(tmp_path.iterdir())


@windows
def test_a_project_that_is_open_elsewhere_is_kept(tmp_path):
    save_project(project := load([PICKS], Reading()).value, path := tmp_path / "line.mintrop")
    before = path.read_bytes()
    with path.open("rb"), pytest.raises(MintropError, match="open in another program"):
        save_project(project.with_pick_set(name="Other"), path)
    assert path.read_bytes() == before and list(tmp_path.iterdir()) == [path]


@windows
def test_one_open_file_leaves_a_whole_set_as_it_was(tmp_path):
    def hand_over(text):
        with writing_folder(tmp_path) as made:
            for name in ("a.csv", "b.pdf", "c.txt"):
                write_text(made / name, text)

    hand_over("old")
    with (
        (tmp_path / "b.pdf").open("rb"),
        pytest.raises(MintropError, match=r"b\.pdf cannot be written.*another program"),
    ):
        hand_over("new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"] * 3


@windows
def test_an_input_is_not_overwritten_under_another_letter_case(tmp_path):
    path = Path(shutil.copy(PICKS, tmp_path / "picks.csv"))
    assert b"is an input of this command" in mintrop("convert", path, "-o", tmp_path / "PICKS.CSV").stderr
    assert path.read_bytes() == PICKS.read_bytes()


@windows
def test_records_on_another_drive_keep_their_path(tmp_path, demo_records):
    record = load([next(demo_records.iterdir())], Reading()).value.line.records[0]
    paths = [Path("Q:/survey/1.sg2"), Path("//server/share/2.sg2"), record.path]
    line = Line().with_records([replace(record, path=path) for path in paths])
    save_project(Project().with_line(line), tmp_path / "line.mintrop")
    assert [each.path for each in open_project(tmp_path / "line.mintrop")[0].line.records] == paths
