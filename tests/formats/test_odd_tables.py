"""Pick files whose columns could mislead."""

import numpy as np
import pytest

from earths import flat_times
from formats.builders import saved
from mintrop.formats.picks.files import read_picks
from mintrop.formats.reading import Question, Reading
from mintrop.project.edits.importing import Kind, kind_of
from mintrop.survey.errors import MintropError

X = np.arange(4.0, 49, 4)


def times(shot):
    return flat_times((500, 2000), (4,), abs(X - shot))


def table(header, *columns, gap=","):
    return "\n".join([header, *(gap.join(f"{value:g}" for value in row) for row in zip(*columns, strict=True)), ""])


def read(tmp_path, text, name="picks.csv", **answers):
    loaded = read_picks(saved(tmp_path / name, text), Reading.of(answers))
    return loaded.value, " ".join(map(str, loaded.notes))


@pytest.mark.parametrize(
    ("heading", "answers", "sign"), [("depth", {}, 1), ("elev", {}, 1), ("depth", {"z": "depth"}, -1)]
)
def test_an_sgt_file_keeps_its_topography_under_any_heading(tmp_path, heading, answers, sign):
    text = f"3\n# x {heading}\n0 100\n4 101\n8 103\n2\n# s g t\n1 2 0.008\n1 3 0.016\n"
    picks, notes = read(tmp_path, text, "a.sgt", **answers)
    assert picks.receiver_elevation.tolist() == [101 * sign, 103 * sign]
    assert ("was taken as the stations' elevation" in notes) == (heading == "depth" and not answers)


@pytest.mark.parametrize(("length", "time"), [(1, 1e3), (1e-3, 1), (1, 1)])
def test_rayinvr_is_read_in_metres_or_kilometres(tmp_path, length, time):
    blocks = (
        table(
            f"{shot * length:.3f} {side:.3f} 0.000 0",
            X * length,
            times(shot) * time,
            X * 0 + 1e-3 * time,
            X * 0 + 1,
            gap=" ",
        )
        for shot, side in ((0, 1), (52, -1))
    )
    picks, _ = read(tmp_path, "".join(blocks) + "0 0 0 -1\n", "tx.in")
    assert picks.shot_x == pytest.approx(np.repeat([0, 52], 12)) and picks.error == pytest.approx(1e-3)
    assert picks.time == pytest.approx(np.r_[times(0), times(52)], rel=1e-5)


def test_guessed_columns_that_give_an_impossible_velocity_are_a_question(tmp_path):
    with pytest.raises(Question, match="24 m/s, which no ground has"):
        read(tmp_path, table("", np.repeat([0, 52], 12), np.tile(X, 2), np.r_[X, 52 - X] / 24))


@pytest.mark.parametrize("header", ["offset,tA,tB", "x,one,two"])
def test_two_unexplained_columns_can_be_a_reversed_pair(tmp_path, header):
    picks, notes = read(tmp_path, table(header, X, times(0), times(52)))
    assert picks.shot_x.tolist() == [0] * 12 + [52] * 12 and "assumed to be at 0 m, 52 m" in notes
    assert kind_of(tmp_path / "picks.csv") is Kind.PICKS
    assert kind_of(saved(tmp_path / "ground.csv", table(header, X, 100 + X / 10, 110 - X / 10))) is not Kind.PICKS


def test_a_column_that_numbers_the_spreads_is_not_taken_for_positions(tmp_path):
    text = table("geophone_location,offset,shot_0,shot_1,shot_2", np.repeat([1, 2, 3], 4), X, *map(times, (0, 26, 52)))
    with pytest.raises(Question, match="3 shots"):
        read(tmp_path, text)
    picks, _ = read(tmp_path, text, shots="0,26,52")
    assert picks.receiver_x.tolist() == [*X] * 3 and picks.time[12:24] == pytest.approx(times(26), rel=1e-5)


def test_a_mistyped_position_is_refused_with_its_line_and_a_far_geophone_is_not(tmp_path):
    header, x = "shot_x_m,receiver_x_m,time_s", np.where(X == 24, 2400, X)
    with pytest.raises(MintropError, match="line 7: a geophone at 2400 m"):
        read(tmp_path, table(header, 0 * X, x, times(0)))
    assert len(read(tmp_path, table(header, 0 * X, x, flat_times((500, 2000), (4,), x)))[0]) == 12
