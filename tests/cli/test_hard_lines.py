"""What the commands and the functions say when records or picks cannot bear a result."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import mintrop
from picking.automatic_lines import Survey
from picking.troubles import faded, partly_lost, written

SURVEY = Survey(noise=0.3, shots=(-1.0, 11.0, 23.0, 35.0, 47.0))


def flat_picks(path, cover, rock, depth, shots=(-1, 23, 47), receivers=range(0, 47, 2), start=0):
    """A table of the times over one flat refractor."""
    shot, receiver = (each.ravel() + start for each in np.meshgrid(np.array(shots, float), receivers, indexing="ij"))
    x = abs(receiver - shot)
    time = np.minimum(x / cover, x / rock + 2 * depth * np.sqrt(cover**-2 - rock**-2))
    mintrop.write_picks(mintrop.Picks(shot, receiver, time), path)
    return path


def warnings_of(run, path, *options):
    return " ".join(run("section", path, "--method", "time-term", "--json", *options).out["warnings"])


def test_what_is_not_picked_is_counted_with_its_reasons(run, tmp_path):
    folder = written(tmp_path / "line", partly_lost(SURVEY))
    said = run("pick", folder, "-o", tmp_path / "picks.csv").err
    picks = mintrop.read_picks(tmp_path / "picks.csv")
    assert (
        "4.sg2: no first arrivals could be picked" in said and f"{120 - len(picks)} of 120 traces have no pick" in said
    )
    assert "on 5 the channel holds only noise (at 16 m)" in said and "the arrival is lost in noise" in said
    assert abs(picks.offset).max() < 34 and 35 not in picks.shot_x
    with pytest.warns(mintrop.MintropWarning) as caught:
        assert len(mintrop.pick(folder)) == len(picks)
    assert all(str(each.message) in said for each in caught) and len(caught) >= 2


def test_a_line_that_cannot_be_picked_is_an_error(run, tmp_path):
    folder = written(tmp_path / "line", faded(SURVEY, -1))
    for command in ("pick", "section"):
        assert "The line cannot be picked" in run(command, folder, "-o", tmp_path / "out.csv", status=1).err
    assert not (tmp_path / "out.csv").exists()
    with pytest.raises(mintrop.MintropError, match="The line cannot be picked"):
        mintrop.pick(folder)


def _geometry(run, folder, keep):
    path = folder.parent / "geometry.csv"
    run("prepare", folder, "-o", path)
    with path.open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    path.write_text("\n".join(",".join(row) for row in [rows[0], *(row.values() for row in rows if keep(row))]))
    return path


def test_traces_that_the_geometry_omits_are_left_out_until_a_table_names_them(run, tmp_path):
    folder, project = written(tmp_path / "line", SURVEY.gathers()), tmp_path / "line.mintrop"
    table = _geometry(run, folder, lambda row: int(row["channel"]) <= 18 and row["file"] != "2.sg2")
    said = run("pick", folder, "--geometry", table, "-o", project).err
    assert "geometry.csv omits them: 48 traces (all of 2.sg2; channels 19 to 24 of 1.sg2, 3.sg2, 4.sg2, 5.sg2)" in said
    assert len(mintrop.read_picks(project)) == 72
    assert [record["traces"] for record in run("info", project, "--json").out["records"]] == [18] * 4
    run("pick", project, "--geometry", _geometry(run, folder, bool), "-o", project)
    assert len(mintrop.read_picks(project)) == 120


def test_channels_are_dropped_on_the_command_line(run, tmp_path):
    folder, picks = written(tmp_path / "line", SURVEY.gathers()), tmp_path / "picks.csv"
    assert "channels 3, 20 to 24" in run("pick", folder, "--drop-channels", "3, 20-24", "-o", picks).err
    assert set(mintrop.read_picks(picks).channel) == set(range(1, 20)) - {3}
    for channels, cause in (("30", "no channel 30"), ("1-24", "every channel"), ("a-b", "such as 5,25-48")):
        assert cause in run("check", folder, "--drop-channels", channels, status=1).err


def test_a_misplaced_shot_is_the_cause_that_is_named(run, tmp_path):
    first, other = Survey(shots=(-2.0, 48.0)).gathers()
    folder = written(tmp_path / "line", [first, replace(other, shot_x=first.shot_x)])
    for method in ("time-term", "raytrace"):
        said = run("section", folder, "--method", method, status=1).err
        assert "2.sg2 is placed at -2 m" in said and "refractor" not in said


@pytest.mark.parametrize(
    ("earth", "options", "words"),
    [
        ((600, 8800, 4), [], "8800 m/s, which is faster than P waves in any shallow rock"),
        ((600, 5000, 4), ["--wave", "s"], "5000 m/s, which is faster than S waves"),
        ((60, 400, 4), [], "60 m/s, which is slower than P waves"),
        ((340, 1800, 4), [], "340 m/s, which is the speed of sound"),
    ],
)
def test_suspect_velocities_draw_a_warning(run, tmp_path, earth, options, words):
    path = flat_picks(tmp_path / "picks.csv", *earth)
    assert words in warnings_of(run, path, *options) and words in run("velocity", path, *options).err


def test_a_velocity_that_rests_on_one_pick_is_remarked_with_its_positions_in_full(run, tmp_path):
    assert warnings_of(run, flat_picks(tmp_path / "sound.csv", 500, 1800, 4)) == ""
    path = flat_picks(tmp_path / "one.csv", 400, 1700, 1.5, (-2.5, 52), range(0, 47, 2), start=999_990)
    assert "layer 1 rests on one pick, from the shot at 999987.5 m to the geophone at 999990 m" in warnings_of(
        run, path
    )
    assert "one pick" not in warnings_of(run, path, "--velocity", "1=400")


@pytest.mark.parametrize("sign", [1, -1])
def test_blows_are_told_apart_by_their_arrivals_under_traffic_that_says_otherwise(run, tmp_path, sign):
    (blow,) = Survey(shots=(-10.0,), pre_trigger=0.1).gathers()
    traffic = 15 * np.sin(2 * np.pi * 14 * (blow.times - blow.receiver_x[:, None] / 400))
    blows = [replace(blow, samples=blow.samples + traffic), replace(blow, samples=sign * (blow.samples - traffic))]
    said = run("prepare", written(tmp_path / "line", blows), "--stack", "-o", tmp_path / "line.mintrop").err
    assert ("subtracted" in said) == (sign < 0)


def test_a_tomogram_that_no_ground_has_draws_a_warning(run, tmp_path):
    said = run("tomo", flat_picks(tmp_path / "fast.csv", 600, 9500, 3), "-o", tmp_path / "cells.csv").err
    assert "The tomogram reaches" in said and "faster than P waves in any shallow rock" in said
