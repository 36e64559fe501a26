import numpy as np
import pytest

from formats.builders import ramp, scanned, segy, su
from mintrop.formats.reading import Reading
from mintrop.formats.records.files import read_samples
from mintrop.survey.records import HeaderBytes


@pytest.fixture
def path(tmp_path):
    return tmp_path / "line.bin"


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("code", [1, 2, 3, 5, 6, 8])
def test_every_sample_format_in_both_byte_orders(path, code, order):
    (record,), notes = scanned(path, segy(ramp(), order=order, code=code))
    assert read_samples(record).tolist() == ramp().tolist()
    assert (record.format, record.interval, notes) == ("SEG-Y", 0.00025, "")


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("count", [16, 1028, 2048])
def test_su_in_both_byte_orders(path, order, count):
    (record,), _ = scanned(path, su(ramp(4, count), order=order, each=lambda row: {109: ("h", -5)}))
    assert (record.format, record.interval, record.first_sample) == ("SU", 0.00025, -0.005)
    assert read_samples(record).tolist() == ramp(4, count).tolist()


@pytest.mark.parametrize(("scalar", "factor"), [(0, 1), (10, 10), (-100, 0.01)])
def test_scalars_and_feet_are_applied(path, scalar, factor):
    fields = {71: ("h", scalar), 69: ("h", -10), 41: ("i", 1005), 45: ("i", 1000), 49: ("i", 5)}
    (record,), _ = scanned(path, segy(ramp(), binary={3255: ("H", 2)}, each=lambda row: fields))
    np.testing.assert_allclose(record.channels.receiver_x, 0.3048 * factor * np.array([0, 2, 4, 6]))
    found = record.channels.receiver_elevation[0], record.shot_elevation, record.shot_depth
    np.testing.assert_allclose(found, 0.3048 * np.array([100.5, 100, 0.5]))


@pytest.mark.parametrize(("revision", "first"), [(0x0100, -0.0125), (0, -0.125)])
def test_the_time_scalar_counts_from_revision_1(path, revision, first):
    content = segy(ramp(), binary={3501: ("H", revision)}, each=lambda row: {109: ("h", -125), 215: ("h", -10)})
    assert scanned(path, content)[0][0].first_sample == pytest.approx(first)


@pytest.mark.parametrize(
    "shot",
    [lambda row: {9: ("i", row // 3)}, lambda row: {73: ("i", row // 3)}, lambda row: {}],
    ids=["by number", "by position", "by channels that start again"],
)
def test_many_shots_in_one_file(path, shot):
    records, _ = scanned(path, segy(ramp(9), each=lambda row: {13: ("i", row % 3 + 1), 81: ("i", row % 3)} | shot(row)))
    assert [record.index for record in records] == [0, 1, 2]
    assert records[2].channels.number.tolist() == [7, 8, 9]
    assert read_samples(records[1]).tolist() == ramp(9)[3:6].tolist()


def test_traces_sorted_by_receiver_find_their_shots(path):
    records, _ = scanned(path, segy(ramp(6), each=lambda row: {9: ("i", row % 2)}))
    assert read_samples(records[1]).tolist() == ramp(6)[1::2].tolist()


def test_shots_of_different_lengths(path):
    samples = [*ramp(2, 16), *ramp(2, 40)]
    records, notes = scanned(path, segy(samples, each=lambda row: {9: ("i", row // 2)}))
    assert read_samples(records[1]).tolist() == ramp(2, 40).tolist()
    assert notes == ""


@pytest.mark.parametrize("encoding", ["ascii", "cp037"])
@pytest.mark.parametrize("stated", [2, -1, 0])
def test_extended_text_headers(path, stated, encoding):
    text = ("((Notes))".ljust(3200) + "((SEG: EndText))".ljust(3200)).encode(encoding)
    (record,), _ = scanned(path, segy(ramp(), binary={3505: ("h", stated)}, extended=text))
    assert read_samples(record).tolist() == ramp().tolist()


def test_positions_from_chosen_bytes(path):
    content = segy(ramp(), each=lambda row: {181: ("i", 100 + row), 185: ("i", 90)})
    (record,), _ = scanned(path, content, how=Reading(header_bytes=HeaderBytes(receiver_x=181, shot_x=185)))
    assert (record.shot_x, record.channels.receiver_x.tolist()) == (90, [100, 101, 102, 103])
    assert read_samples(record).tolist() == ramp().tolist()
    assert "from 1 to 237" in scanned(path, content, how=Reading(header_bytes=HeaderBytes(shot_x=239)))[1]


@pytest.mark.parametrize("bad", [0, 1, 2, 4])
@pytest.mark.parametrize("claimed", [0, 7, 65_535])
def test_one_bad_trace_does_not_lose_the_file(tmp_path, bad, claimed):
    content = segy(ramp(5), each=lambda row: {115: ("H", claimed)} if row == bad else {})
    (record,), notes = scanned(tmp_path / "a.sgy", content)
    assert read_samples(record).tolist() == np.delete(ramp(5), bad, axis=0).tolist()
    assert f"trace {bad + 1} left out" in notes


@pytest.mark.parametrize(
    "options",
    [{"binary": {3221: ("H", 0), 3217: ("H", 0)}}, {"binary": {3221: ("H", 9)}}, {"each": lambda row: {115: ("I", 0)}}],
)
def test_either_header_may_lack_the_count_and_interval(tmp_path, options):
    (record,), _ = scanned(tmp_path / "a.sgy", segy(ramp(), **options))
    assert record.interval == 0.00025
    assert read_samples(record).tolist() == ramp().tolist()


@pytest.mark.parametrize("build", [segy, su])
def test_a_cut_file_keeps_its_whole_traces(path, build):
    (record,), notes = scanned(path, build(ramp())[:-10])
    assert read_samples(record).tolist() == ramp()[:3].tolist()
    assert "trace 4 left out" in notes


def test_headers_that_claim_more_than_the_file_holds_are_refused(tmp_path):
    content = segy(ramp(1), binary={3221: ("H", 60_000)}, each=lambda row: {115: ("H", 60_000)})
    records, notes = scanned(tmp_path / "a.sgy", content)
    assert not records
    assert "a.sgy holds no readable trace" in notes


@pytest.mark.parametrize(("stated", "used"), [(62, 62.5), (63, 62.5), (31, 31.25), (20, 20), (125, 125)])
def test_rounded_intervals(path, stated, used):
    (record,), notes = scanned(path, segy(ramp(), microseconds=stated))
    assert record.interval == pytest.approx(used * 1e-6)
    assert ("rounded" in notes) == (stated != used)


def test_revision_2_gives_the_exact_interval(path):
    (record,), notes = scanned(path, segy(ramp(), microseconds=39, binary={3501: ("B", 2), 3273: ("d", 39.0625)}))
    assert (record.interval, notes) == (pytest.approx(39.0625e-6), "")


def test_ieee_samples_labelled_as_ibm_are_reported(path):
    noise = np.random.default_rng(1).normal(size=(2, 1000))
    assert "look like IEEE" in scanned(path, segy(noise, binary={3225: ("H", 1)}))[1]
    assert scanned(path, segy(noise, code=1))[1] == ""


def test_components_auxiliary_traces_and_degrees(path):
    codes = [12, 13, 14, 4]
    (record,), notes = scanned(path, segy(ramp(), each=lambda row: {29: ("h", codes[row]), 89: ("h", 3)}))
    assert record.channels.component.tolist() == ["vertical", "cross-line", "in-line"]
    assert record.geographic
    assert "auxiliary" in notes


def test_the_weighting_factor_gives_millivolts_per_blow(path):
    (record,), _ = scanned(path, segy(ramp(), code=2, each=lambda row: {169: ("h", 10), 31: ("h", 4)}))
    np.testing.assert_allclose(read_samples(record), ramp() * 1000 / 1024 / 4)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("stated", [2, -1])
def test_the_trailer_of_revision_2_is_not_read_as_traces(path, order, stated):
    binary = {3297: ("I", 0x01020304), 3501: ("B", 2), 3529: ("i", stated)}
    (record,), notes = scanned(path, segy(ramp(), order=order, binary=binary) + b"((SEG: Notes))".ljust(6400))
    assert read_samples(record).tolist() == ramp().tolist() and not notes


@pytest.mark.parametrize("count", [("H", 1), ("I", 1)])
def test_further_trace_headers_are_counted_in_two_bytes_or_in_four(path, count):
    whole = segy(ramp(), binary={3297: ("I", 0x01020304), 3501: ("B", 2), 3507: count})
    traces = [whole[at : at + 304] for at in range(3600, len(whole), 304)]
    (record,), _ = scanned(path, whole[:3600] + b"".join(each[:240] + bytes(240) + each[240:] for each in traces))
    assert read_samples(record).tolist() == ramp().tolist()
