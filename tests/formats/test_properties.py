"""Round trips of generated data, and damaged versions of generated files."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from formats.builders import gather_of, line_picks, ramp, saved, scanned, seeded, seg2, segy, su
from mintrop.formats.output import csv_text
from mintrop.formats.picks.files import PICK_SUFFIXES, is_pick_file, read_picks, write_picks
from mintrop.formats.reading import Reading
from mintrop.formats.records.files import read_samples, scan_records
from mintrop.formats.records.seg2 import write_seg2
from mintrop.formats.tables.geometry import is_geometry_file, read_geometry
from mintrop.formats.tables.table import read_table
from mintrop.formats.tables.topography import read_topography
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Picks
from mintrop.survey.units import Units

BUILDERS = {"a.dat": seg2, "a.sgy": segy, "a.su": su}

millimetres = st.integers(-2_000_000, 2_000_000).map(lambda value: value / 1000)
damages = st.lists(st.tuples(st.floats(0, 1), st.binary(min_size=1, max_size=4)), min_size=1, max_size=6)
typos = st.lists(st.tuples(st.floats(0, 1), st.text('019.,;-e#" \n\t', max_size=3).map(str.encode)), max_size=4)


def damaged(content, changes, start=0):
    content = bytearray(content)
    for share, new in changes:
        place = start + int(share * (len(content) - start))
        content[place : place + max(len(new), 1)] = new
    return bytes(content)


@seeded
@given(
    arrays(
        np.float32,
        array_shapes(min_dims=2, max_dims=2),
        elements=st.floats(width=32, allow_nan=False, allow_infinity=False),
    ),
    millimetres,
)
def test_seg2_round_trip(tmp_path_factory, samples, shot_x):
    path = tmp_path_factory.mktemp("seg2") / "a.dat"
    write_seg2(path, gather_of(samples, shot_x=shot_x))
    (record,) = scan_records([path]).value
    assert record.shot_x == shot_x
    assert np.array_equal(read_samples(record), samples)


@pytest.mark.parametrize("suffix", PICK_SUFFIXES)
@seeded
@given(
    st.sets(st.tuples(st.integers(-20, 20), st.integers(0, 40)), min_size=1),
    millimetres,
    st.integers(100, 6000),
    st.sampled_from(Units),
)
def test_pick_round_trip(tmp_path_factory, suffix, pairs, origin, velocity, units):
    shot_x, receiver_x = (2.5 * np.array(sorted(pairs)) + [origin + 1.25, origin]).T
    picks = Picks(shot_x, receiver_x, abs(shot_x - receiver_x) / velocity, 50 + shot_x / 20, 50 + receiver_x / 20)
    path = tmp_path_factory.mktemp("picks") / f"a{suffix}"
    write_picks(picks, path, units=units)
    back = read_picks(path, Reading(units)).value
    np.testing.assert_allclose(back.time, picks.time, atol=1e-8)
    for name in ("shot_x", "receiver_x", *(() if suffix == ".vs" else ("shot_elevation", "receiver_elevation"))):
        np.testing.assert_allclose(getattr(back, name), getattr(picks, name), atol=1e-4)


@seeded
@given(
    st.lists(st.tuples(millimetres, millimetres, millimetres), min_size=1, max_size=8),
    st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["", "Línea 2\n\n"]),
)
def test_table_round_trip(tmp_path, rows, marks, encoding, ending, title):
    text = csv_text(dict(zip("abc", np.array(rows).T, strict=True)), marks[0]).replace(".", marks[1])
    table = read_table(saved(tmp_path / "a.csv", (title + text).replace("\n", ending).encode(encoding)))
    assert list(zip(*(table.numbers(table.find(name)) for name in "abc"), strict=True)) == rows


@pytest.mark.parametrize("name", BUILDERS)
@seeded
@given(st.floats(0, 0.999))
def test_a_cut_record_gives_only_true_traces(tmp_path_factory, name, share):
    content = BUILDERS[name](ramp(6, 200))
    records, notes = scanned(tmp_path_factory.mktemp("cut") / name, content[: int(share * len(content)) | 1])
    assert name in notes
    for record in records:
        assert read_samples(record).tolist() == ramp(6, 200)[record.channels.number - 1].tolist()


@pytest.mark.parametrize("name", BUILDERS)
@seeded
@given(damages)
def test_a_damaged_record_loads_or_is_named(tmp_path_factory, name, changes):
    content = damaged(BUILDERS[name](ramp(4, 8)), changes, 3200 if name == "a.sgy" else 0)
    records, notes = scanned(tmp_path_factory.mktemp("damaged") / name, content)
    assert records or name in notes
    for record in records:
        samples = read_samples(record)
        assert samples.shape == (len(record.channels), record.sample_count)
        assert np.isfinite([*samples.ravel(), record.first_sample, record.shot_x, *record.channels.receiver_x]).all()


@pytest.mark.parametrize("suffix", PICK_SUFFIXES)
@seeded
@given(damages | typos, st.floats(0, 2))
def test_damaged_picks_load_or_are_refused_by_name(tmp_path, suffix, changes, share):
    path = tmp_path / f"picks{suffix}"
    write_picks(line_picks(error=0.0005), path)
    content = damaged(path.read_bytes(), changes)
    saved(path, content[: int(share * len(content))])
    assert not (is_pick_file(path) and is_geometry_file(path))
    try:
        picks = read_picks(path).value
    except MintropError as error:
        assert path.name in str(error)
    else:
        assert np.isfinite([picks.time, picks.distance]).all()


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (read_topography, "0 500000 7000000 100\n5 500003 7000004 101\n10 500006 7000008 103\n"),
        (read_topography, "x,y,z\n0,0,100\n3,4,101\n6,8,103\n"),
        (read_geometry, "file,channel,shot_x_m,receiver_x_m\na,1,0,5\na,2,0,10\n"),
        (read_geometry, "SOURCES\na\t0\t9\nRECEIVERS\n7\t8.5\n3\t8.75\n"),
    ],
)
@seeded
@given(damages | typos)
def test_damaged_tables_load_or_are_refused_by_name(tmp_path, read, text, changes):
    try:
        table = read(saved(tmp_path / "a.txt", damaged(text.encode(), changes))).value
    except MintropError as error:
        assert "a.txt" in str(error)
    else:
        assert np.isfinite(table.x if read is read_topography else table.receiver_x).all()
