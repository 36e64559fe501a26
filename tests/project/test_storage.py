import json
import shutil
import zipfile

import numpy as np
import pytest

from mintrop.formats.reading import Reading
from mintrop.project.edits.importing import load
from mintrop.project.edits.picks import set_picks
from mintrop.project.file.codec import encode
from mintrop.project.file.storage import open_project, save_project
from mintrop.project.gathers import gather_of
from mintrop.survey.errors import MintropError


@pytest.fixture
def saved(demo_records, tmp_path):
    shutil.copytree(demo_records, tmp_path / "job" / "récords 測線")
    project = set_picks(
        load([tmp_path / "job" / "récords 測線"], Reading()).value, np.array([3, 70]), [0.0123456789, 0.02]
    )
    save_project(project, tmp_path / "job" / "line.mintrop", {"trace": 70})
    return project, tmp_path / "job" / "line.mintrop"


def test_everything_comes_back(saved):
    project, path = saved
    opened, view = open_project(path)
    assert view == {"trace": 70} and opened.picks.time[3] == 0.0123456789
    assert encode(opened, path.parent) == encode(project, path.parent)


def test_a_moved_folder_keeps_its_records(saved, tmp_path):
    saved[1].parent.rename(tmp_path / "elsewhere")
    assert gather_of(open_project(tmp_path / "elsewhere" / "line.mintrop")[0].line, np.arange(5)).samples.any()


def test_picks_outlive_their_records(saved):
    shutil.rmtree(saved[1].parent / "récords 測線")
    assert len(open_project(saved[1])[0].pick_table()) == 2


def test_a_newer_format_is_refused_by_name(tmp_path):
    with zipfile.ZipFile(tmp_path / "new.mintrop", "w") as archive:
        archive.writestr("project.json", json.dumps({"format_version": 99, "written_by": "9.0"}))
    with pytest.raises(MintropError, match=r"new\.mintrop was saved by Mintrop 9\.0"):
        open_project(tmp_path / "new.mintrop")


def test_a_cut_file_is_called_damaged(saved):
    saved[1].write_bytes(saved[1].read_bytes()[:-200])
    with pytest.raises(MintropError, match=r"line\.mintrop is damaged"):
        open_project(saved[1])


@pytest.mark.parametrize(("filling", "cause"), [(b"0,0\n", "rows"), (b"    ", "no numbers")])
def test_a_table_that_unpacks_beyond_reason_is_refused_before_it_is_read(saved, tmp_path, filling, cause):
    with zipfile.ZipFile(saved[1]) as old, zipfile.ZipFile(tmp_path / "big.mintrop", "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, old.read(name) + filling * 2_100_000 * name.endswith(".csv"))
    with pytest.raises(MintropError, match=rf"big\.mintrop.*{cause}"):
        open_project(tmp_path / "big.mintrop")
