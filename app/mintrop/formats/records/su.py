"""Seismic Unix: SEG-Y traces of IEEE samples, without the file's headers, in either byte order."""

from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from mintrop.formats.records.segy_traces import HEADER, IEEE, TraceLayout, read_traces
from mintrop.formats.records.traces import Contents
from mintrop.survey.errors import MintropError
from mintrop.survey.records import HeaderBytes


def recognises(file: BinaryIO, path: Path) -> bool:
    """SU has no mark of its own, so the first header must lead to a second or to the end of the file."""
    return _layout(file, path) is not None


def read_contents(file: BinaryIO, path: Path, header_bytes: HeaderBytes) -> Contents:
    """The headers of every sound trace."""
    layout = _layout(file, path)
    if layout is None:
        raise MintropError(f"{path.name} is not an SU file.")
    return read_traces(file, path.name, layout, header_bytes)


def _layout(file: BinaryIO, path: Path) -> TraceLayout | None:
    header = file.read(HEADER)
    if len(header) < HEADER or b"\0" * 4 not in header:
        return None
    fitting = []
    for order in "<>":
        layout = TraceLayout(order, 0, path.stat().st_size, IEEE, 0)
        count, microseconds = layout.stated(file, 0) or (0, 0)
        if microseconds and layout.confirms(file, 0, count):
            fitting.append(replace(layout, sample_count=count))
    return min(fitting, key=lambda layout: _magnitude(header, layout.byte_order), default=None)


def _magnitude(header: bytes, order: str) -> float:
    """A count such as 1028 reads alike both ways. The other numbers are smaller in the right order."""
    numbers = np.append(np.frombuffer(header[:28], order + "i4"), np.frombuffer(header[116:118], order + "u2"))
    return float(np.log1p(abs(numbers.astype(float))).sum())
