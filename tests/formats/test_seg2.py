import struct

import numpy as np
import pytest

from formats.builders import gather_of, ramp, scanned, seg2
from mintrop.formats.records.files import read_samples, scan_records
from mintrop.formats.records.seg2 import write_seg2


@pytest.fixture
def path(tmp_path):
    return tmp_path / "shot.dat"


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("code", [1, 2, 3, 4, 5])
def test_every_sample_format_in_both_byte_orders(path, code, order):
    (record,), notes = scanned(path, seg2(ramp(), order=order, code=code))
    assert read_samples(record).tolist() == ramp().tolist()
    assert (record.shot_x, record.channels.receiver_x.tolist(), notes) == (-1, [0, 2, 4, 6], "")


def test_samples_are_millivolts_per_blow(path):
    (record,), _ = scanned(path, seg2(ramp(), code=2, DESCALING_FACTOR="1.5E-001", STACK=3))
    np.testing.assert_allclose(read_samples(record), ramp() * 0.05, rtol=1e-6)


@pytest.mark.parametrize(
    ("instrument", "delay", "first", "rule", "warned"),
    [
        ("GEOMETRICS", "-0.01", -0.01, "as SEG-2 defines", False),
        ("DMT_SUMMIT", "-0.01", -0.01, "as SEG-2 defines", False),
        ("SUMMIT X One", "0.2", -0.2, "reversed", False),
        ("SUMMIT X One", "-0.2", -0.2, "as SEG-2 defines", False),
        ("Other", "0.2", 0.2, "as SEG-2 defines", True),
    ],
)
def test_time_zero_follows_the_instrument(path, instrument, delay, first, rule, warned):
    (record,), notes = scanned(path, seg2(ramp(), shared={"INSTRUMENT": instrument}, DELAY=delay))
    assert record.first_sample == first
    assert rule in record.time_zero_rule
    assert ("pre-trigger" in notes) == warned


@pytest.mark.parametrize("date", ["12/25/2020", "2020-12-25", "04/MAI/2015", "été"])
def test_odd_dates_tabs_and_decimal_commas_do_not_block_loading(path, date):
    shared = {"ACQUISITION_DATE": date, "ACQUISITION_TIME": "25:61:00"}
    (record,), _ = scanned(
        path, seg2(ramp(), shared=shared, gap="\t", SAMPLE_INTERVAL="0,000125", SOURCE_LOCATION="1,5 0 7,25")
    )
    assert (record.interval, record.shot_x, record.shot_elevation) == (0.000125, 1.5, 7.25)
    assert read_samples(record).tolist() == ramp().tolist()


@pytest.mark.parametrize(
    ("units", "metres"), [("FEET", 0.3048), ("INCHES", 0.0254), ("CENTIMETERS", 0.01), ("METER", 1)]
)
def test_positions_are_converted_to_metres(path, units, metres):
    (record,), _ = scanned(path, seg2(ramp(), shared={"UNITS": units}))
    np.testing.assert_allclose(record.channels.receiver_x, metres * np.array([0, 2, 4, 6]))


def test_an_unreadable_delay_is_reported(path):
    assert "DELAY is not a usable number" in scanned(path, seg2(ramp(), DELAY="soon"))[1]


def test_a_rounded_interval_is_restored(path):
    (record,), notes = scanned(path, seg2(ramp(), SAMPLE_INTERVAL="0.000021"))
    assert record.interval == 1 / 48_000
    assert "48 kHz" in notes


def test_a_cut_file_keeps_its_whole_traces_and_lists_the_rest(path):
    (record,), notes = scanned(path, seg2(ramp(4, 400))[:-2000])
    assert read_samples(record).tolist() == ramp(4, 400)[:2].tolist()
    assert "shot.dat: traces 3 to 4 left out" in notes
    assert [str(warning) for warning in record.warnings] == [notes]


@pytest.mark.parametrize("claimed", [2**32 - 1, 20])
def test_a_trace_that_claims_too_many_samples_is_left_out(path, claimed):
    content = bytearray(seg2(ramp()))
    struct.pack_into("<I", content, struct.unpack_from("<I", content, 36)[0] + 8, claimed)
    (record,), notes = scanned(path, bytes(content))
    assert record.channels.number.tolist() == [1, 3, 4]
    assert read_samples(record).tolist() == ramp()[[0, 2, 3]].tolist()
    assert "trace 2 left out" in notes


@pytest.mark.parametrize(("code", "bad"), [(4, np.nan), (4, np.inf), (5, 1e300)])
def test_samples_that_are_not_finite_become_zero(path, code, bad):
    samples = ramp()
    samples[2, 5] = bad
    (record,), notes = scanned(path, seg2(samples, code=code))
    samples[2, 5] = 0
    assert read_samples(record).tolist() == samples.tolist()
    assert "trace 3 with samples that are not finite" in notes


@pytest.mark.parametrize("odd", [{"SAMPLE_INTERVAL": "0.001"}, {"SAMPLE_INTERVAL": None}, {"TRACE_TYPE": "UPHOLE"}])
def test_a_trace_that_does_not_belong_is_left_out(path, odd):
    (record,), notes = scanned(path, seg2(ramp(), each=lambda row: odd if row == 0 else {}))
    assert (record.interval, record.channels.number.tolist()) == (0.00025, [2, 3, 4])
    assert "trace 1 left out" in notes


def test_traces_with_different_delays_share_one_time_axis(path):
    (record,), notes = scanned(path, seg2(ramp(), each=lambda row: {"DELAY": -0.0005 if row == 1 else 0}))
    samples = read_samples(record)
    assert record.first_sample == -0.0005
    assert samples[1, :16].tolist() == ramp()[1].tolist()
    assert samples[0, 2:].tolist() == ramp()[0].tolist()
    assert "trace 2 with another start time" in notes


def test_components_come_from_the_headers_or_from_threes(path):
    kinds = ["VERTICAL_GEOPHONE", "SH_HORIZONTAL_GEOPHONE", "SV_HORIZONTAL_GEOPHONE"]
    (named,), _ = scanned(path, seg2(ramp(3), each=lambda row: {"RECEIVER": kinds[row]}))
    (counted,), notes = scanned(path, seg2(ramp(6), each=lambda row: {"RECEIVER_LOCATION": row // 3}))
    (single,), _ = scanned(path, seg2(ramp(2), RECEIVER="VERTICAL"))
    assert named.channels.component.tolist() == ["vertical", "cross-line", "in-line"]
    assert "".join(counted.channels.component) == "123123"
    assert "three traces" in notes
    assert single.channels.component.tolist() == ["vertical", "vertical"]


def test_longitude_and_latitude_are_recognised(path):
    (record,), _ = scanned(path, seg2(ramp(), each=lambda row: {"RECEIVER_LOCATION": f"-71.2345{row} 42.12345 12"}))
    assert record.geographic


def test_map_coordinates_of_several_files_share_one_line(tmp_path):
    def at(distance):
        return f"{500_000 + 0.6 * distance} {7_000_000 - 0.8 * distance} 10"

    for name, first in (("1.dat", 0), ("2.dat", 20)):

        def each(row, first=first):
            return {"RECEIVER_LOCATION": at(first + 5 * row)}

        (tmp_path / name).write_bytes(seg2(ramp(), SOURCE_LOCATION=at(first - 2), each=each))
    loaded = scan_records([tmp_path])
    np.testing.assert_allclose([record.shot_x for record in loaded.value], [-2, 18], atol=1e-6)
    np.testing.assert_allclose(loaded.value[1].channels.receiver_x, [20, 25, 30, 35], atol=1e-6)
    assert "projected" in str(loaded.notes[0])


def test_a_shot_beside_the_line_is_reported(path):
    (record,), notes = scanned(path, seg2(ramp(), SOURCE_LOCATION="3 4 0"))
    assert record.shot_x == 3
    assert "4.00 m off the line" in notes


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_what_is_written_reads_back_here_and_in_obspy(path):
    import obspy

    gather = gather_of(ramp() / 7)
    write_seg2(path, gather, note="Línea 2")
    (record,) = scan_records([path]).value
    assert (record.interval, record.first_sample, record.shot_x, record.shot_elevation) == (0.00025, -0.01, -2.5, 99.5)
    np.testing.assert_allclose(record.channels.receiver_elevation, gather.receiver_elevation)
    assert np.array_equal(read_samples(record), gather.samples)
    assert np.array_equal([trace.data for trace in obspy.read(path)], gather.samples)
