"""Records as text, with a column for each trace."""

import numpy as np
import pytest

from formats.builders import saved
from mintrop.formats.reading import Question, Reading
from mintrop.formats.records.files import read_samples, scan_records
from mintrop.project.edits.importing import Kind, kind_of

SAMPLES = np.random.default_rng(0).normal(0, 100, (12, 300)).round(2)
TIMES = -5 + 0.25 * np.arange(300)


def written(path, columns, header="", mark=" ", decimal="."):
    body = "\n".join(mark.join(f"{value:g}" for value in row) for row in np.transpose(columns))
    return saved(path, header + body.replace(".", decimal) + "\n")


@pytest.mark.parametrize(("mark", "decimal"), [(" ", "."), ("\t", ","), (",", "."), (";", ",")])
def test_they_open_once_the_interval_is_given(tmp_path, mark, decimal):
    path = written(tmp_path / "shot.txt", SAMPLES, "Quarry road\n", mark, decimal)
    assert kind_of(path) is Kind.RECORDS
    with pytest.raises(Question, match=r"shot\.txt.*sample interval"):
        scan_records([path])
    (record,) = scan_records([tmp_path], Reading.of({"interval_ms": "0,25"})).value
    assert (record.interval, record.first_sample) == (0.00025, 0)
    np.testing.assert_allclose(read_samples(record), SAMPLES, rtol=1e-6)


def test_a_column_of_times_is_no_trace_and_with_its_unit_gives_the_interval(tmp_path):
    header = ",".join(["Time (ms)", *(f"Ch{n}" for n in range(1, 13))]) + "\n"
    (record,) = scan_records([written(tmp_path / "shot.csv", [TIMES, *SAMPLES], header, ",")]).value
    assert (record.interval, record.first_sample) == pytest.approx((0.00025, -0.005))
    np.testing.assert_allclose(read_samples(record), SAMPLES, rtol=1e-6)


def test_text_among_the_samples_is_refused_by_its_line(tmp_path):
    lines = written(path := tmp_path / "shot.txt", SAMPLES).read_text("utf-8").splitlines()
    saved(path, "\n".join([*lines[:100], "Second blow", *lines[100:]]))
    found = scan_records([path], Reading(interval=0.00025))
    assert not found.value and "shot.txt, line 101" in str(found.notes[0])
