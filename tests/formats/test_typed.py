"""Tables as people type them: each is read right or refused with its cause, and none is misread."""

import numpy as np
import pytest

from formats.builders import saved
from formats.typed import (
    PICK_LAYOUTS,
    Typist,
    forward_and_reverse,
    ground,
    numbered_shots,
    station_numbers,
    with_offsets,
)
from mintrop.formats.picks.files import read_picks, write_picks
from mintrop.formats.reading import Question, Reading
from mintrop.formats.tables.geometry import read_geometry
from mintrop.formats.tables.site import read_boreholes
from mintrop.formats.tables.topography import read_topography
from mintrop.formats.tables.vocabulary import understood
from mintrop.project.edits.importing import Kind, kind_of
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Picks
from mintrop.survey.topography import Topography

SEEDS = range(60)
X = [2, 4, 6, 8, 10, 12]
OUT, BACK = [5, 10, 14, 15, 16, 17], [17, 16, 15, 14, 10, 5]
PAIR = [(0, x, t) for x, t in zip(X, OUT, strict=True)] + [(14, x, t) for x, t in zip(X, BACK, strict=True)]


def in_order(rows):
    rows = np.array(rows, float)
    return rows[np.lexsort((rows[:, 1].round(2), rows[:, 0].round(2)))]


def rows_of(picks):
    return in_order(np.column_stack([picks.shot_x, picks.receiver_x, picks.time]))


def lines(*columns, mark=","):
    return "".join(mark.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


@pytest.mark.parametrize("layout", PICK_LAYOUTS, ids=lambda layout: layout.__name__)
def test_a_line_typed_at_random_is_read_right_or_refused(tmp_path, layout):
    """Positions that a table lacks may be assumed if that is said, and then only the whole line may have moved."""
    refused = 0
    for seed in SEEDS:
        typist = Typist(seed)
        path, truth = saved(tmp_path / "a.txt", text := typist.picks(layout)), in_order(typist.truth())
        try:
            loaded = read_picks(path)
        except MintropError as error:
            assert "a.txt" in str(error), text
            refused += 1
            continue
        found = rows_of(loaded.value)
        if "shots_assumed" in [note.kind for note in loaded.notes]:
            found[:, :2] += truth[0, 0] - found[0, 0]
        assert found.shape == truth.shape and (abs(found - truth) < [2e-3, 2e-3, 1e-7]).all(), (
            seed,
            text,
            loaded.notes,
        )
        assert kind_of(path) is Kind.PICKS, text
    open_ended = layout in (numbered_shots, forward_and_reverse, station_numbers, with_offsets)
    assert refused <= len(SEEDS) * (0.9 if open_ended else 0.3)


def test_ground_typed_at_random_is_read_right(tmp_path):
    for typist in map(Typist, range(150)):
        path = saved(tmp_path / "a.txt", text := typist.text(ground(typist)))
        found = read_topography(path).value
        wanted = np.array([typist.x, typist.elevation]) * typist.metres
        np.testing.assert_allclose([found.x, found.elevation], wanted, atol=1e-6, err_msg=text)
        assert kind_of(path) is Kind.TOPOGRAPHY, text


@pytest.mark.parametrize(
    ("text", "answers", "said"),
    [
        ("Distance,Forward,Reverse\n" + lines(X, OUT, BACK), {}, "assumed to be at 0 m, 14 m"),
        ("Offset (m),Forward (ms),Reverse (ms)\n" + lines(X, OUT, OUT), {}, "distance from the shot"),
        ("Geophone x,Time (ms),\n,Forward,Reverse\n" + lines(X, OUT, BACK), {}, "assumed"),
        ("Forward,,Reverse,\nOffset,Time,Offset,Time\n" + lines(X, OUT, X, OUT), {}, "assumed"),
        ("Shot at 0 m,,Shot at 14 m\nx,t,x,t\n" + lines(X, OUT, X[::-1], OUT), {}, ""),
        ("Shot position (m),0,14\nGeophone (m),A (ms),B (ms)\n" + lines(X, OUT, BACK), {}, ""),
        ("x,Shot 1,Shot 2,Shot 3\n" + lines(X, OUT, OUT, BACK), {"shots": "0,-,14"}, "not used: “Shot 2”"),
        ("Shot,Distance,Time\n" + lines(["Forward"] + [""] * 5 + ["Reverse"] + [""] * 5, X * 2, OUT + BACK), {}, ""),
        ("Shot,Receiver X,Time\n" + lines([1] * 6 + [2] * 6, X * 2, OUT + BACK), {"shots": [0, 14]}, ""),
        ("Shot X,Receiver X,Time\n" + lines([0, *"〃" * 5, 14, *["idem"] * 5], X * 2, OUT + BACK), {}, "hold"),
        (lines(X, OUT, BACK), {"shots": "0; 14"}, "column 1 as receiver x"),
        (
            lines(*zip(*((f"{s} m", f"{x} m", f"{t} ms") for s, x, t in PAIR), strict=True), mark=" "),
            {},
            "column 1 as shot x",
        ),
        ("Strzał;Odbiornik;Czas\n" + lines(*zip(*PAIR, strict=True), mark=";"), {}, "“Czas” as time"),
        ("Shot x  Receiver x  Travel time (ms)\n" + lines(*zip(*PAIR, strict=True), mark="  "), {}, ""),
        (
            "Pick #,Shot,Geophone,T,Calculated time\n" + lines(range(1, 13), *zip(*PAIR, strict=True), X * 2),
            {},
            "“Pick #”, “Calc",
        ),
        (
            "a,b,c,d\n" + lines(X * 2, *zip(*PAIR, strict=True)),
            {"shot_x": "b", "receiver_x": 3, "time": "D"},
            "not used: “a”",
        ),
    ],
)
def test_layouts_of_picks(tmp_path, text, answers, said):
    loaded = read_picks(saved(tmp_path / "a.csv", text), Reading.of(answers))
    np.testing.assert_allclose(rows_of(loaded.value) * [1, 1, 1000], in_order(PAIR))
    assert said in " ".join(map(str, loaded.notes))


@pytest.mark.parametrize(
    ("text", "cause", "answer"),
    [
        ("x,Shot 1,Shot 2,Shot 3\n" + lines(X, OUT, OUT, BACK), "does not say where", "shots"),
        ("x,Shot at 14 m,Shot at 0 m\n" + lines(X, OUT, BACK), "do not grow with distance", "shots"),
        ("x,Forward,Reverse\n" + lines(np.add(X, 100), OUT, BACK), "does not say where", "shots"),
        ("Distance,Time\n" + lines(X, BACK), "does not say where", "shots"),
        ("Distance,Time\n" + lines(X * 2, OUT * 2), "times of 2 shots", "shots"),
        ("Geophone,Forward,Reverse\n" + lines(range(1, 7), OUT, BACK), "station numbers", "spacing"),
        ("Shot x,Receiver x,Time 1,Time 2\n" + lines([0] * 6, X, OUT, BACK), "2 columns for time", "time"),
        ("Shot x,Offset,Time\n" + lines([0, 0, 8, 8, 8, 8], [2, 4] * 3, [5, 9] * 3), "which side", "receiver_x"),
        (lines(X, BACK, [3, 1, 4, 1, 5, 9]), "no header", "time"),
    ],
)
def test_what_a_table_leaves_open_is_asked(tmp_path, text, cause, answer):
    with pytest.raises(Question, match=rf"a\.csv.*{cause}") as raised:
        read_picks(saved(tmp_path / "a.csv", text))
    assert answer in raised.value.example


def test_a_shot_that_is_missing_by_a_slip_is_not_filled_in(tmp_path):
    with pytest.raises(MintropError, match=r"line 4: .* missing"):
        read_picks(saved(tmp_path / "a.csv", "shot_x,receiver_x,time_ms\n0,2,5\n0,4,9\n,2,16\n14,4,15\n"))


@pytest.mark.parametrize("suffix", [".sgt", ".vs", ".tom", ".csv"])
@pytest.mark.parametrize("name", ["a.txt", "a.dat", "a.pck", "a.sgt", "a.vs", "a"])
def test_formats_are_known_by_their_content(tmp_path, suffix, name):
    write_picks(Picks(*(np.array(PAIR) / [1, 1, 1000]).T), written := tmp_path / f"b{suffix}")
    path = written.rename(tmp_path / name)
    assert kind_of(path) is Kind.PICKS
    np.testing.assert_allclose(rows_of(read_picks(path).value) * [1, 1, 1000], in_order(PAIR))


@pytest.mark.parametrize(
    "text",
    [
        "".join(f"{x}\t{t}\t{shot}\t0\t0\t{x}\t0\n" for shot, x, t in PAIR),
        "".join(f"SHOT 1 {s} 0 0 0\n" * (x == 2) + f"TRACE {x // 2} {x} 0 0 {t}\n" for s, x, t in PAIR),
        "".join(f"{shot:.2f} {x:.2f} {t / 1000}\n" for shot, x, t in PAIR),
    ],
)
def test_reflexw_shot_and_trace_blocks_and_bare_columns(tmp_path, text):
    found = read_picks(saved(tmp_path / "a.txt", text)).value
    np.testing.assert_allclose(rows_of(found) * [1, 1, 1000], in_order(PAIR))


def test_bare_columns_keep_their_elevations(tmp_path):
    text = "".join(f"{shot} {100 + shot / 10} {x} {100 + x / 10} {t}\n" for shot, x, t in PAIR)
    loaded = read_picks(saved(tmp_path / "a.txt", text))
    np.testing.assert_allclose(loaded.value.receiver_elevation, 100 + loaded.value.receiver_x / 10)
    assert "taken as elevation" in " ".join(map(str, loaded.notes))


def test_a_resistivity_file_is_not_taken_for_picks(tmp_path):
    text = "4\n#x z\n0 0\n1 0\n2 0\n3 0\n1\n#a b m n rhoa\n1 2 3 4 50\n"
    with pytest.raises(MintropError, match="resistivity"):
        read_picks(saved(tmp_path / "a.dat", text))


@pytest.mark.parametrize(
    ("text", "x", "elevation", "said"),
    [
        ("Distance (ft),Elevation\n0,1000\n100,1010", [0, 30.48], [304.8, 307.848], "taken as feet"),
        ("All lengths in feet\nDistance,Level\n0,1000\n100,1010", [0, 30.48], [304.8, 307.848], "taken as feet"),
        ("x (m),Elevation (ft MSL)\n0,1000\n100,1010", [0, 100], [304.8, 307.848], ""),
        ("0 ft  1000 ft\n100 ft  1010 ft", [0, 30.48], [304.8, 307.848], ""),
        ('x_m,z_m\n0,"1,250"\n30,"1,255"', [0, 30], [1250, 1255], "1,250 was taken as 1250"),
        ('x_m,z_m\n0,998\n30,"1,002"', [0, 30], [998, 1002], "taken as 1002"),
        ('x_m,z_m\n0,"1,250"\n30,"2,875"', [0, 30], [1.25, 2.875], "1,250 was taken as 1.250"),
        ("x_m;z_m\n0;1,250\n30;1,255", [0, 30], [1.25, 1.255], ""),
        ("Station,Offset (m),Elevation (m)\n0,0.1,100\n25,0.5,101", [0, 25], [100, 101], "not used: “Offset (m)”"),
        ("Distance,Height,RL,Note\n0,1.5,100,peg\n25,1,101,", [0, 25], [100, 101], "not used: “Height”, “Note”"),
        ("Chainage,Level\nCh 1+250,100\nCh 1+260.5,101", [1250, 1260.5], [100, 101], ""),
        ("Sta,Elev (ft)\n10+00,100\n11+00,100", [304.8, 335.28], [30.48, 30.48], ""),
        ("Spacing 5 m\nStation,Cota\n101,100\n102,101\n103,99", [0, 5, 10], [100, 101, 99], "station 101 at the start"),
        ("0 310 0\n4 313 5\n8 313 9\n12 314 13.12", [0, 4, 8, 12], [310, 313, 313, 314], "not used: column 3"),
        ("0 310 0\n4 311 0\n8 313 0", [0, 4, 8], [310, 311, 313], "column 2 as elevation"),
    ],
)
def test_layouts_of_topography(tmp_path, text, x, elevation, said):
    loaded = read_topography(saved(tmp_path / "a.csv", text))
    np.testing.assert_allclose([loaded.value.x, loaded.value.elevation], [x, elevation])
    assert said in " ".join(map(str, loaded.notes))


def test_a_point_file_has_its_northing_first(tmp_path):
    path = saved(tmp_path / "a.csv", "1,4000000,500000,100,G1\n2,4000024,500018,100.5,G2\n3,4000048,500036,101,G3\n")
    found = read_topography(path).value
    np.testing.assert_allclose([found.x, found.easting], [[0, 30, 60], [500000, 500018, 500036]], atol=1e-6)
    assert kind_of(path) is Kind.TOPOGRAPHY


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Distance (m),Time (ms)\n2,5\n24,24\n", "not recognised as topography"),
        ("Station,Level\n1,100\n2,101\n3,102\n", "station numbers"),
        ("Station,Level\n10+00,100\n11+00,101\n", "hundreds of feet"),
        ("x (m),z\n0 ft,100\n5 ft,101\n", "not in the unit of its column"),
        ("E,N,Z\n0,50,1\n50,50,2\n100,50,3\n50,0,4\n50,99,5\n", "not on one line"),
    ],
)
def test_what_is_not_the_ground_of_a_line_is_refused(tmp_path, text, cause):
    with pytest.raises(MintropError, match=cause):
        read_topography(saved(tmp_path / "a.csv", text))


def test_the_decimal_mark_can_be_given(tmp_path):
    path = saved(tmp_path / "a.csv", 'x_m,z_m\n0,"1,250"\n30,"1,255"')
    assert read_topography(path, Reading.of({"decimal": "comma"})).value.elevation.tolist() == [1.25, 1.255]


@pytest.mark.parametrize(
    ("text", "x", "top", "base"),
    [
        ("Borehole,Distance (ft),From (ft),To,Description\nB-1,50,10,20,Fill", 15.24, 3.048, 6.096),
        ("Hole ID,Chainage (m),Top (mbgl),Base (m),Water depth\nBH1,0+010,2,3.6,1", 10, 2, 3.6),
        ("Sondeo;Progresiva;Desde;Hasta;Litología\nS1;10;2;3,6;Arcilla", 10, 2, 3.6),
        ("Sondage;Distance;De (m);À (m)\nS1;10;2;3,6", 10, 2, 3.6),
        ("BH,x,Depth to bedrock\nA,10,2", 10, 2, np.nan),
        ("Bohrung;Lage;Oberkante (m ü. NN);Unterkante (m ü. NN)\nB1;10;98;96,4", 10, 2, 3.6),
        ("Borehole,X,Y,Top,Base\nB1,500006,4000008,2,3.6", 10, 2, 3.6),
    ],
)
def test_layouts_of_boreholes(tmp_path, text, x, top, base):
    surface = Topography([0, 50], 100.0, [500000, 500030], [4000000, 4000040])
    found = read_boreholes(path := saved(tmp_path / "a.csv", text), surface).value
    np.testing.assert_allclose([found.x[0], found.top[0], found.base[0]], [x, top, base])
    assert kind_of(path) is Kind.BOREHOLES


def test_a_geometry_table_is_typed_as_freely(tmp_path):
    text = "Archivo;Canal;Disparo (ft);Geófono;Cota\na.sg2;1;-10;0;100\n;2;;10;110\nb.sg2;1;20;0;100\n;2;;10;110\n"
    found = read_geometry(path := saved(tmp_path / "a.csv", text)).value
    assert found.file.tolist() == ["a.sg2"] * 2 + ["b.sg2"] * 2 and kind_of(path) is Kind.GEOMETRY
    np.testing.assert_allclose([found.shot_x, found.shot_elevation], np.repeat([[-10, 20], [100, 110]], 2, 1) * 0.3048)


@pytest.mark.parametrize(
    "heading", ["Pick #", "Delay time", "Velocity (m/s)", "Calculated time (ms)", "T error", "Water level", "Shot no."]
)
def test_headings_that_only_resemble_a_time_or_a_position(heading):
    assert understood(heading).meanings not in ({"time"}, {"pick"}, {"elevation"}, {"shot"}, {"shot", "x"})
