"""Records as text: a column for each trace, perhaps after one of times."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mintrop.formats.reading import Question, Reading
from mintrop.formats.records.checksum import file_checksum
from mintrop.formats.records.traces import Contents, Trace
from mintrop.formats.tables.cells import SPACES
from mintrop.formats.tables.table import Table, parse_table, read_table
from mintrop.formats.tables.text import peek_text, read_text, split_lines
from mintrop.formats.tables.vocabulary import ALONG, SECONDS_PER
from mintrop.messages.message import Message
from mintrop.messages.quantities import Duration
from mintrop.numerics.arrays import Floats
from mintrop.survey.errors import MintropError
from mintrop.survey.records import HeaderBytes

_SAMPLE = 2**17
_FEWEST_ROWS = 40


class _Text(NamedTuple):
    samples: Floats  # a row for each trace
    times: Floats | None  # as they were written
    unit: str
    remarks: tuple[Message, ...]


def is_text_record(path: Path, reading: Reading) -> bool:
    """Whether a file is a long table of numbers whose columns swing about zero, or any such once it has an interval."""
    try:
        table = parse_table(peek_text(path, _SAMPLE), path.name, lenient=True)
        if len(table.rows) < _FEWEST_ROWS or any(
            each.meanings & {*ALONG, "elevation"} and each.place is None for each in table.headings
        ):
            return False
        columns = [table.numbers(column) for column in np.linspace(0, table.width - 1, min(table.width, 8), dtype=int)]
    except MintropError:
        return False
    swinging = [np.count_nonzero(np.diff(each > np.median(each))) > 3 for each in columns]
    signed = [each.min() < 0 < each.max() or bool(reading.interval) for each in columns]
    wide = table.width > 10 or reading.interval
    return 2 * sum(np.logical_and(swinging, signed)) >= len(columns) > 1 or bool(
        wide and table.width > 2 and sum(signed) > 2
    )


def read_contents(file: BinaryIO, path: Path, header_bytes: HeaderBytes) -> Contents:
    """The traces, with a sample interval of one; `timed` gives them their own."""
    text = _read(path, file_checksum(path))
    contents = Contents("Text does not give the time of the shot, so the first sample was taken as time zero.")
    contents.traces = [Trace(number, text.samples.shape[1], 1.0, 0.0) for number in range(1, len(text.samples) + 1)]
    contents.remarks += [
        *text.remarks,
        Message("text_record"),
    ]
    return contents


def timed(contents: Contents, path: Path, reading: Reading) -> Contents:
    """The traces with the user's sample interval, or that of a column of times whose unit is known."""
    text = _read(path, file_checksum(path))
    interval = reading.interval
    start = 0.0
    rule = contents.time_zero_rule
    step = 0.0 if text.times is None else float(np.ptp(text.times)) / (len(text.times) - 1)
    if text.times is not None and text.unit and not interval:
        interval = float(f"{step * SECONDS_PER[text.unit]:.7g}")
    if not interval:
        hint = f" Its first column rises by {step:g}." * bool(step)
        raise Question(
            f"{path.name} is a record as text, which lacks the sample interval. Give that.{hint}", interval_ms=0.25
        )
    if text.times is not None and not (step == 1 and text.times[0] == 1 and not text.unit):
        start = float(text.times[0]) / step * interval
        rule = "The first column gives the time of each sample after the shot."
    remarks = [*contents.remarks]
    if text.unit and abs(step * SECONDS_PER[text.unit] / interval - 1) > 0.01:
        remarks.append(Message("interval_overridden", step=step, unit=text.unit, given=Duration(interval)))
    return Contents(
        rule, traces=[each._replace(interval=interval, start=start) for each in contents.traces], remarks=remarks
    )


def decode(file: BinaryIO, path: Path, contents: Contents, traces: Sequence[Trace]) -> list[NDArray[Any]]:
    """The samples of these traces as they are written."""
    samples = _read(path, file_checksum(path)).samples
    return [samples[trace.number - 1] for trace in traces]


@lru_cache(maxsize=2)
def _read(path: Path, checksum: str) -> _Text:
    start = parse_table(peek_text(path, _SAMPLE), path.name, lenient=True)
    values = _values(path, start)
    remarks = []
    if not start.titles and values.shape[1] > 3 and _rises_evenly(values[0, 1:]):
        values = values[1:]
        remarks = [Message("first_row_unused")]
    if _rises_evenly(values[:, 0]):
        remarks.append(Message("first_column_as_times"))
        return _Text(values[:, 1:].T, values[:, 0], start.headings[0].time_unit, tuple(remarks))
    return _Text(values.T, None, "", tuple(remarks))


def _values(path: Path, start: Table) -> Floats:
    """NumPy reads plain numbers quickly. The table reader takes any others, and names the line of a fault."""
    lines = split_lines(read_text(path).value)[start.lines[0] - 1 :]
    try:
        values = np.loadtxt(lines, delimiter=None if start.delimiter in (SPACES, "\t") else start.delimiter, ndmin=2)
    except ValueError:
        values = np.empty((0, 0))
    if values.shape[1] == start.width and np.isfinite(values).all():
        return values
    table = read_table(path)
    if inside := [line for line in table.left_out if table.lines[0] < line < table.lines[-1]]:
        raise MintropError(f"{path.name}, line {inside[0]}: there is text among the samples.")
    return np.column_stack([table.numbers(column) for column in range(table.width)])


def _rises_evenly(values: Floats) -> bool:
    """Times that were rounded for printing are a little uneven."""
    even = np.linspace(values[0], values[-1], len(values))
    return bool(values[-1] > values[0] and abs(values - even).max() < 0.45 * (even[1] - even[0]))
