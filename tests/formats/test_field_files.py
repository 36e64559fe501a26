"""Files that instruments and other programs wrote."""

import numpy as np
import pytest

from mintrop.formats.picks.files import read_picks
from mintrop.formats.records.files import read_samples, scan_records
from mintrop.formats.tables.geometry import read_geometry
from mintrop.formats.tables.topography import read_topography


def times_by_pair(path):
    picks = read_picks(path).value
    return dict(zip(zip(picks.shot_x, picks.receiver_x, strict=True), picks.time, strict=True))


@pytest.mark.parametrize(
    ("folder", "expected"),
    [
        ("field/fontaines_salees/records", (31, 60, 0.25, -200)),
        ("field/refrapy_01/records", (5, 24, 0.125, 0)),
        ("field/refrapy_02/records", (9, 24, 0.25, 0)),
        ("records/strataview_int32", (7, 24, 0.0625, 0)),
        ("records/daqlink_gps", (3, 48, 0.5, -800)),
        ("records/daqlink_french_date", (1, 24, 0.125, 0)),
        ("records/summit_no_geometry", (3, 96, 0.25, -10)),
        ("records/seg2_few_keywords", (1, 24, 0.25, 0)),
        ("records/smartseis_20bit", (1, 1, 0.125, -10)),
        ("records/segy_ibm", (12, 48, 1, -5)),
        ("records/segy_wrong_scalar", (1, 96, 0.25, 0)),
        ("records/su", (1, 48, 1, -5)),
    ],
)
def test_every_folder_opens(shared_data, folder, expected):
    loaded = scan_records([shared_data / folder])
    first = loaded.value[0]
    assert (len(loaded.value), len(first.channels), 1e3 * first.interval, 1e3 * first.first_sample) == pytest.approx(
        expected
    )
    assert (loaded.notes, first.geographic) == ((), folder.endswith("gps"))
    assert read_samples(first).any()


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", ["strataview_int32/1000.DAT", "smartseis_20bit/20180307_031245000.0.seg2"])
def test_seg2_samples_are_obspys_divided_by_the_stack(shared_data, name):
    import obspy

    path = shared_data / "records" / name
    expected = [trace.data * trace.stats.calib / int(trace.stats.seg2.STACK) for trace in obspy.read(path)]
    np.testing.assert_allclose(read_samples(scan_records([path]).value[0]), expected, rtol=1e-6)


def test_one_shot_as_ibm_segy_and_as_su(shared_data):
    ibm, ieee = scan_records(list(shared_data.glob("records/*/shot_01038m_stacked.*"))).value
    np.testing.assert_allclose(read_samples(ibm), read_samples(ieee), rtol=1e-5)
    assert (ibm.shot_x, ieee.shot_x) == (1038, 1038)


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("picks/collio1.sgt", 170),
        ("picks/fontaines_2020.sgt", 4404),
        ("picks/line1s.tom", 154),
        ("picks/parkdeck.sgt", 205),
        ("picks/schilthorn.sgt", 620),
        ("picks/wuelferode.sgt", 1593),
        ("field/refrapy_01/second_picking.vs", 120),
    ],
)
def test_pick_files_give_all_their_picks_at_possible_velocities(shared_data, name, count):
    picks = read_picks(shared_data / name).value
    timed = picks.take(picks.time > 0)
    assert len(picks) == count
    assert 300 < np.median(timed.distance / timed.time) < 4000


@pytest.mark.parametrize(
    ("name", "reference"),
    [
        ("field/refrapy_02/human_picks.sgt", "field/refrapy_02/human_picks.csv"),
        ("field/fontaines_salees/pyrefra", "field/fontaines_salees/human_picks.csv"),
        ("picks/koenigsee.grm", "picks/koenigsee.sgt"),
    ],
)
def test_two_formats_of_one_survey_agree(shared_data, name, reference):
    found, expected = times_by_pair(shared_data / name), times_by_pair(shared_data / reference)
    assert {pair: found[pair] for pair in expected} == pytest.approx(expected)


def test_geometry_files(shared_data):
    lists = read_geometry(shared_data / "records/daqlink_gps/chevremont.geometry").value
    assert (len(lists), lists.file[0], lists.receiver_x[0], lists.receiver_x[47]) == (7 * 48, "0m.sg2", 52, 5)
    table = read_geometry(shared_data / "field/fontaines_salees/geometry.csv").value
    assert len(table) == 31 * 60
    assert 0.05 < abs(table.time_shift).max() < 0.08


def test_projected_map_coordinates_match_the_taped_distances(shared_data, tmp_path):
    source = shared_data / "field/refrapy_02/coordinates.txt"
    (tmp_path / "map.txt").write_text(
        "\n".join(line.partition("\t")[2] for line in source.read_text("utf-8").splitlines())
    )
    np.testing.assert_allclose(read_topography(tmp_path / "map.txt").value.x, read_topography(source).value.x, atol=1.0)
