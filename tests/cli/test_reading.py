"""Answers about input files on the command line and in Python, and files with awkward names."""

import os
import sys
import unicodedata

import numpy as np
import pytest

import mintrop
from earths import DATA

CURVES = "Geophone,Shot 1,Shot 2,Shot 3\n" + "".join(
    f"{n + 1}," + ",".join(f"{min(abs(2 * n - s) / 0.4, 12 + abs(2 * n - s) / 2):.2f}" for s in (-1, 23, 47)) + "\n"
    for n in range(24)
)


def test_each_question_shows_the_option_that_answers_it(run, tmp_path):
    (path := tmp_path / "book.csv").write_text(CURVES)
    assert "--read spacing=" in run("velocity", path, status=1).err
    assert "--read shots=" in run("velocity", path, "--read", "spacing=2", status=1).err
    run("convert", path, "--read", "spacing=2", "--read", "shots=-1,23,47", "-o", tmp_path / "picks.csv")
    picks = mintrop.read_picks(tmp_path / "picks.csv")
    np.testing.assert_allclose(picks.time, np.minimum(picks.distance / 400, 0.012 + picks.distance / 2000), atol=1e-5)


def test_python_takes_the_same_answers(tmp_path):
    (path := tmp_path / "book.csv").write_text(CURVES)
    with pytest.raises(mintrop.MintropError, match=r"reading=\{'spacing'"):
        mintrop.read_picks(path)
    with pytest.warns(mintrop.MintropWarning):
        picks = mintrop.read_picks(path, reading={"spacing": 2, "shots": [-1, None, 47]})
    assert len(picks) == 48 and set(picks.shot_x) == {-1, 47}


@pytest.mark.parametrize(("answer", "cause"), [("time", "a name and a value"), ("tim=3", "neither"), ("time=9", "9")])
def test_an_answer_that_cannot_be_used_is_refused(run, answer, cause):
    assert cause in run("velocity", DATA / "two_layers" / "picks.csv", "--read", answer, status=1).err


def test_a_pattern_that_the_shell_left_is_expanded(run, demo_records):
    suffix = next(demo_records.iterdir()).suffix
    assert run("info", demo_records / f"*{suffix}", "--json").out == run("info", demo_records, "--json").out


def test_an_input_is_not_overwritten_under_another_name(run, tmp_path):
    """A second link stands for the other letter case of a name on macOS and Windows."""
    (path := tmp_path / "Picks.csv").write_bytes(before := (DATA / "two_layers" / "picks.csv").read_bytes())
    os.link(path, tmp_path / "same.csv")
    assert "input" in run("convert", path, "-o", tmp_path / "same.csv", status=1).err
    assert path.read_bytes() == before


def test_a_decomposed_name_matches_the_geometry_table(run, demo_records, tmp_path):
    record = tmp_path / unicodedata.normalize("NFD", "línea.sg2")
    record.write_bytes(next(demo_records.iterdir()).read_bytes())
    rows = "".join(f"línea.sg2,{n + 1},-7,{3 * n}\n" for n in range(48))
    (tmp_path / "g.csv").write_text("file,channel,shot_x_m,receiver_x_m\n" + rows, encoding="utf-8")
    assert "shot at -7 m" in run("info", record, "--geometry", tmp_path / "g.csv").out


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow no such name")
@pytest.mark.parametrize("output", ["a.png", "a.pdf", "a.dxf", "a.csv", "a.mintrop"])
def test_a_name_that_is_not_utf8_reaches_every_output(run, tmp_path, output):
    (path := tmp_path / os.fsdecode(b"l\xednea.csv")).write_bytes((DATA / "two_layers" / "picks.csv").read_bytes())
    run("section", path, "--method", "plus-minus", "-o", tmp_path / output)
    assert (tmp_path / output).stat().st_size > 500


@pytest.mark.parametrize("command", ["section", "tomo", "velocity"])
def test_receivers_down_a_borehole_get_no_section(run, tmp_path, command):
    rows = [f"{s},100,20,{100 - z},{np.hypot(20 - s, z) / 0.8:.2f}" for s in (0, 10, 30, 40) for z in range(0, 24, 2)]
    (path := tmp_path / "hole.csv").write_text("\n".join(["shot_x,shot_z,receiver_x,receiver_z,time_ms", *rows]))
    assert "not on one line" in run(command, path, status=1).err
