import io
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from formats.builders import ramp, saved, scanned, seg2, segy
from mintrop.formats.records import files as records
from mintrop.formats.records import shots
from mintrop.formats.records.cache import SampleCache
from mintrop.formats.records.files import is_record, read_samples, scan_records
from mintrop.survey.errors import Cancelled, MintropError


def obspy_file(kind, channels, starts, **stats):
    import obspy

    traces = [
        obspy.Trace(row.astype("f4"), {"delta": 0.000125, "channel": channel, "starttime": 1.6e9 + start, **stats})
        for row, channel, start in zip(ramp(len(channels)), channels, starts, strict=True)
    ]
    content = io.BytesIO()
    obspy.Stream(traces).write(content, format=kind)
    return content.getvalue()


def test_a_folder_loads_in_natural_order_and_names_its_bad_files(tmp_path):
    folder = tmp_path / "Línea 線 [2]"
    folder.mkdir()
    for shot, name in enumerate(["10.dat", "9.DAT", "выстрел"]):
        saved(folder / name, seg2(ramp() + shot))
    for name, content in {"empty.sg2": "", "words.sgy": "hello", "notes.txt": "U:\\data", "._9.DAT": "x"}.items():
        saved(folder / name, content)
    loaded = scan_records([folder, folder / "9.DAT", tmp_path / "gone.dat"])
    assert [record.path.name for record in loaded.value] == ["9.DAT", "10.dat", "выстрел"]
    assert read_samples(loaded.value[2]).tolist() == (ramp() + 2).tolist()
    for words in ("empty.sg2 is empty", "gone.dat does not", "words.sgy is not"):
        assert words in " ".join(map(str, loaded.notes))
    assert len(loaded.notes) == 3


def test_a_named_file_or_folder_without_records_gets_a_note(tmp_path):
    assert "notes.txt is not a seismic record" in scanned(tmp_path / "notes.txt", "hello")[1]
    assert "holds no seismic records" in str(scan_records([tmp_path]).notes[0])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be", "utf-32"])
def test_text_is_never_a_record(tmp_path, encoding):
    for line in ("1\t2\n", "10\t2\n", "000001D 1\n"):
        assert not is_record(saved(tmp_path / "a.dat", (line * 20_000).encode(encoding)))


def test_copies_and_mixed_intervals_are_pointed_out(tmp_path):
    for name, interval in (("1.dat", 0.001), ("2.dat", 0.001), ("3.dat", 0.002)):
        saved(tmp_path / name, seg2(ramp(), SAMPLE_INTERVAL=interval))
    copy, mixed = map(str, scan_records([tmp_path]).notes)
    assert "2.dat is an exact copy" in copy
    assert "2 ms in 3.dat" in mixed


def test_scanning_can_be_cancelled(tmp_path):
    def cancel(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        scan_records([saved(tmp_path / "1.dat", seg2(ramp()))], progress=cancel)


def test_a_moved_record_reads_and_a_changed_or_missing_one_does_not(tmp_path):
    (record,), _ = scanned(tmp_path / "1.dat", seg2(ramp() + 0.5))
    moved = replace(record, path=record.path.rename(tmp_path / "moved.dat"))
    samples = read_samples(moved)
    assert (samples.tolist(), samples.dtype, samples.flags.writeable) == ((ramp() + 0.5).tolist(), np.float32, False)
    with pytest.raises(MintropError, match=r"1\.dat does not exist"):
        read_samples(record)
    saved(moved.path, seg2(ramp(5)))
    with pytest.raises(MintropError, match=r"moved\.dat has changed"):
        read_samples(moved)


def test_a_file_of_many_shots_is_walked_once(tmp_path):
    found, _ = scanned(tmp_path / "a.sgy", segy(ramp(40) + 0.25, each=lambda row: {9: ("i", row // 4)}))
    records._contents.cache_clear()
    assert np.concatenate([read_samples(record) for record in found]).tolist() == (ramp(40) + 0.25).tolist()
    assert records._contents.cache_info().misses == 1


def test_size_limits_are_stated(tmp_path, monkeypatch):
    monkeypatch.setattr(shots, "MOST_SAMPLES", 10)
    assert "limit of 10 samples" in scanned(tmp_path / "1.dat", seg2(ramp()))[1]
    monkeypatch.setattr(records, "LARGEST_FILE", 10)
    assert "GB for a file" in scanned(tmp_path / "1.dat", seg2(ramp()))[1]


def test_the_cache_forgets_the_least_recently_used():
    cache, loads = SampleCache(80), []
    for key in "abacab":
        cache.get(key, lambda key=key: loads.append(key) or np.zeros(10, np.float32))
    assert "".join(loads) == "abcb"


def test_threads_share_the_cache():
    cache, keys = SampleCache(200), np.random.default_rng(0).integers(12, size=500).tolist()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda key: cache.get(key, lambda: np.full(10, key, np.float32))[0], keys)) == keys


def test_miniseed_with_three_components_and_two_shots(tmp_path):
    content = obspy_file("MSEED", ["GPZ", "GPN", "GPE"] * 2, [0, 0, 0, 60, 60, 60])
    found, notes = scanned(tmp_path / "[a].bin", content)
    assert [(record.format, record.interval) for record in found] == [("miniSEED", 0.000125)] * 2
    assert found[1].channels.component.tolist() == ["vertical", "north", "east"]
    assert read_samples(found[1]).tolist() == ramp(6)[3:].tolist()
    assert "no shot time" in notes


def test_cut_miniseed_says_so(tmp_path):
    (record,), notes = scanned(tmp_path / "a.mseed", obspy_file("MSEED", ["GPZ", "GPN"], [0, 0])[:-1000])
    assert read_samples(record).tolist() == ramp(1).tolist()
    assert "cut short" in notes


def test_sac_counts_time_from_its_origin(tmp_path):
    content = obspy_file("SAC", ["GPZ"], [0], sac={"b": 0.0, "o": 0.02})
    (record,), _ = scanned(tmp_path / "a.bin", content)
    assert (record.format, record.interval, record.first_sample) == ("SAC", 0.000125, -0.02)
    assert read_samples(record).tolist() == ramp(1).tolist()
    assert "cut short" in scanned(tmp_path / "b.sac", content[:-8])[1]
