from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from formats.builders import line_picks, saved
from mintrop.formats.picks.files import PICK_SUFFIXES, is_pick_file, read_picks, write_picks
from mintrop.formats.reading import Question, Reading
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Picks, State
from mintrop.survey.units import Units

SGT = "3 # stations\n#x y\n0 10\n5 11\n10 12\n2 # picks\n#s g t\n1 2 0.01\n1 3 0.02\n"


@pytest.fixture
def read(tmp_path):
    def read(name, text, **options):
        loaded = read_picks(saved(tmp_path / name, text), Reading(**options))
        return loaded.value, " ".join(map(str, loaded.notes))

    return read


def test_csv_keeps_everything(tmp_path):
    picks = line_picks(error=0.0005, layer=2, amplitude=1e-7, file="=é.dat", shot_depth=0.5, shot_offline=1.5)
    picks = replace(picks, channel=np.arange(18) + 1, state=np.arange(18) % 3).put(0, time=-0.001, error=np.nan)
    assert write_picks(picks, tmp_path / "a.csv", units=Units.FEET) == ()
    for name, values in read_picks(tmp_path / "a.csv").value.columns().items():
        assert values.tolist() == pytest.approx(getattr(picks, name).tolist(), nan_ok=True), name


def test_plain_picks_give_five_columns(tmp_path):
    write_picks(line_picks(), tmp_path / "a.csv")
    header = "shot_x_m,shot_elevation_m,receiver_x_m,receiver_elevation_m,time_ms"
    assert (tmp_path / "a.csv").read_text("utf-8").splitlines()[:2] == [header, "-1.5,599.85,0,600,4.234"]


@pytest.mark.parametrize("suffix", PICK_SUFFIXES)
def test_disabled_picks_never_come_out_as_usable(tmp_path, suffix):
    path = tmp_path / f"a{suffix}"
    write_picks(line_picks().put(3, state=State.DISABLED), path)
    assert (read_picks(path).value.state != State.DISABLED).sum() == 17
    assert is_pick_file(path)


def test_other_programs_find_no_time_for_a_disabled_pick(tmp_path):
    write_picks(line_picks().put(0, state=State.DISABLED), tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text("utf-8").splitlines()[1] == "-1.5,599.85,0,600,,disabled,4.234"


def test_what_a_format_cannot_hold_is_stated(tmp_path):
    assert "elevations, layers" in str(write_picks(line_picks(layer=1), tmp_path / "a.vs")[0])
    assert "zero or less" in str(write_picks(line_picks().put(0, time=0), tmp_path / "a.sgt")[0])
    with pytest.raises(MintropError, match=r"picks go in \.csv"):
        write_picks(line_picks(), tmp_path / "a.doc")


@pytest.mark.parametrize(("times", "word"), [(("0.01", "0.02"), "as seconds"), (("10", "20"), "as milliseconds")])
def test_the_unit_of_time_is_settled_by_the_velocities(read, times, word):
    picks, notes = read("a.txt", "Source X;Geophone X;Time\n0;5;{}\n0;10;{}\n".format(*times))
    assert picks.time.tolist() == [0.01, 0.02]
    assert word in notes


def test_a_stated_unit_is_obeyed_and_doubted(read):
    text = "shot_x_m,receiver_x_m,time_ms,error_ms\n0,5,0.01,0.5\n"
    picks, notes = read("a.csv", text)
    assert picks.time[0] == pytest.approx(1e-5)
    assert "no ground has" in notes
    picks, _ = read("a.csv", text, time_unit="s")
    assert (picks.time[0], picks.error[0]) == (0.01, 0.0005)


def test_an_unknown_table_is_read_through_a_mapping(read):
    with pytest.raises(Question, match="no header"):
        read("a.txt", "12.5 10 0\n20 20 0\n")
    picks, _ = read(
        "a.txt", "12.5 10 0\n20 20 0\n", columns={"time": 1, "receiver_x": 2, "shot_x": 3}, units=Units.FEET
    )
    assert (picks.time.tolist(), picks.receiver_x.tolist()) == ([0.0125, 0.02], [3.048, 6.096])
    with pytest.raises(MintropError, match="has 3 columns"):
        read("a.txt", "12.5 10 0\n", columns={"time": 1, "receiver_x": 2, "shot_x": 4})


def test_repeats_empty_times_and_unused_columns_are_stated(read):
    picks, notes = read("a.csv", "shot_x,receiver_x,time_ms,eror\n0,5,10,1\n0,5,10,1\n0,5,11,1\n0,9,,1\n0,7,-1,1\n")
    assert picks.time.tolist() == [0.01, 0.011, -0.001]
    for words in ("1 exact repeat", "up to 1 ms apart", "line 5 left out", "zero or less", "not used: “eror”"):
        assert words in notes


def test_shots_without_elevations_go_on_the_ground_but_receivers_need_their_own(read):
    picks, notes = read("a.csv", "shot_x,receiver_x,receiver_elevation,time_ms\n2,0,600,4\n2,8,604,12\n")
    assert picks.shot_elevation.tolist() == [601, 601] and "put on the ground" in notes
    with pytest.raises(MintropError, match="but not the receivers'"):
        read("a.csv", "shot_x,receiver_x,shot_elevation,time_ms\n0,5,600,10\n")


def test_picks_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Shot X (ft)", "Receiver X (ft)", "Time (ms)"], [0, 10, 7.5]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    picks = read_picks(tmp_path / "a.xlsx").value
    assert (picks.receiver_x[0], picks.time[0], is_pick_file(tmp_path / "a.xlsx")) == (3.048, 0.0075, True)


@pytest.mark.parametrize(
    "text",
    ["0 600\n5 601\n", "file,channel,shot_x_m,receiver_x_m\na,1,0,0\n", "x_m,ground_elevation_m,v1_m_s\n0,0,300\n", ""],
)
def test_other_tables_are_not_picks(tmp_path, text):
    assert not is_pick_file(saved(tmp_path / "a.csv", text))


@pytest.mark.parametrize(
    "text",
    [
        SGT,
        SGT + "2\n0 10\n10 12\n",
        SGT.upper().replace(" ", "\t").replace(".", ","),
        SGT.replace("#x y\n", "").replace("#s g t\n", ""),
        SGT.replace("#x y", "x z").replace("#s g t", "s g t"),
        SGT.replace("0.01", "10").replace("0.02", "20"),
        "3\n# x y z\n0 10 0\n5 11 0\n10 12 0\n2\n# g t/ms s\n2 10 1\n3 20 1",
        "3\n# x y z\n0 0 10\n5 0 11\n10 0 12\n2\n#s g t\n1 2 1e-2\n1 3 2e-2\n0\n",
        "3\n# x y z\n500000 7000000 10\n500003 7000004 11\n500006 7000008 12\n2\n#s g t\n1 2 0.01\n1 3 0.02\n",
    ],
)
def test_sgt_dialects(read, text):
    picks, _ = read("a.sgt", text)
    found = [picks.shot_x, picks.receiver_x, picks.receiver_elevation, picks.time]
    np.testing.assert_allclose(found, [[0, 0], [5, 10], [11, 12], [0.01, 0.02]], atol=1e-8)


def test_sgt_errors_and_validity(read):
    picks, _ = read("a.sgt", "2\n#x y\n0 0\n5 0\n2\n#s g t err/ms valid\n1 2 0.01 0.5 1\n2 1 0.01 0 0\n")
    np.testing.assert_array_equal(picks.error, [0.0005, np.nan])
    assert picks.state.tolist() == [State.MANUAL, State.DISABLED]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 3 0.02", "1 4 0.02", "line 9: there is no station 4"),
        ("1 2 0", "0 2 0", "no station 0"),
        ("3 #", "9999999999 #", "claims"),
        ("3 #", "2 #", "line 5"),
    ],
)
def test_sgt_faults(read, old, new, message):
    with pytest.raises(MintropError, match=message):
        read("a.sgt", SGT.replace(old, new))


def test_a_cut_sgt_loses_the_line_that_may_lack_digits(read):
    picks, notes = read("a.sgt", SGT.replace("2 # picks", "5")[:-2])
    assert picks.time.tolist() == [0.01]
    assert "cut short" in notes


def test_sgt_numbers_the_stations_of_overlapping_spreads_once(tmp_path):
    write_picks(Picks([0, 0, 15, 15], [5, 10, 10, 20], [0.01, 0.02, 0.01, 0.01]), tmp_path / "a.sgt")
    lines = (tmp_path / "a.sgt").read_text("utf-8").splitlines()
    assert lines[1:7] == ["#x y", "0 0", "5 0", "10 0", "15 0", "20 0"]
    assert lines[8:] == ["#s g t", "1 2 0.01", "1 3 0.02", "4 3 0.01", "4 5 0.01"]


def test_vs_follows_its_counts(read):
    text = "1996 0 3.0\n0 3 5\n0 2 0\n5 10 1\n10 20 1\n3 0 0\n20 1 0\n10 21 1\n0 0\n0\n0 0"
    picks, _ = read("a.vs", text)
    assert (picks.shot_x.tolist(), picks.time.tolist()) == ([0, 0, 20], [0.01, 0.02, 0.021])
    picks, notes = read("a.vs", text[: text.index("21") + 1])
    assert len(picks) == 2
    assert "cut short at shot 3" in notes


@pytest.mark.parametrize("row", ["10 0 0 1 5 2", "10 0 0 0 1 5 0 2"])
def test_tom_says_which_way_z_points(read, row):
    picks, notes = read("a.tom", row)
    assert (picks.receiver_x[0], picks.shot_elevation[0], picks.receiver_elevation[0]) == (5, 1, 2)
    assert "taken as elevation" in notes
    assert read("a.tom", row, z_is_depth=True)[0].receiver_elevation[0] == -2


def grm(labels, unit="m"):
    lines = [f"      LINE{unit:>7}        2.000", "     0.000     0.000     0.000"]
    for label, true in zip(labels, (-1, 11), strict=True):
        lines += [
            f" SHOT:    1 LOCATION:{label:8.2f} ELEVATION:    1.00 DEPTH:    0.50",
            "   POSITION   TIME   ELEVATION",
        ]
        lines += [f"{x:13.4f}{2 * abs(x - true):13.4f}{1:13.4f}" for x in range(0, 12, 2)]
    return "\n".join([*lines, ""])


def test_grm_in_feet(read):
    picks, notes = read("a.grm", grm((-1, 11), "ft"))
    assert (picks.shot_x[0], picks.shot_depth[0], picks.time[0], len(picks), notes) == (-0.3048, 0.1524, 0.002, 12, "")


def test_grm_with_its_shots_listed_backwards(read):
    picks, notes = read("a.grm", grm((11, -1)))
    assert picks.shot_x[0] == -1
    assert "reversed" in notes
    picks, notes = read("a.grm", grm((11, -1)), as_written=True)
    assert picks.shot_x[0] == 11
    assert "times fall with distance" in notes


def test_pyrefra_keeps_the_stations_already_in_the_folder(tmp_path):
    saved(tmp_path / "shots.geo", "7\t16.5\t0\t601.65\n9\t99\t0\t0\n")
    write_picks(line_picks(error=0.0005), tmp_path / "picks.dat")
    shots = (tmp_path / "shots.geo").read_text("utf-8").splitlines()
    assert [line.split()[:2] for line in shots] == [["7", "16.5"], ["9", "99"], ["10", "-1.5"], ["11", "7.25"]]
    picks = read_picks(tmp_path).value
    np.testing.assert_allclose([picks.shot_x, picks.error], [line_picks().shot_x, np.full(18, 0.0005)])
    (tmp_path / "receivers.geo").unlink()
    with pytest.raises(MintropError, match=r"Put receivers\.geo in the same folder"):
        read_picks(tmp_path / "picks.dat")
