"""A dispersion curve: the phase velocities that were picked."""

import zlib
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from mintrop.numerics.arrays import Bools, Columns, Floats, Ints, column

HIGHEST_MODE, FAR_ABOVE = 3, 1.7

DEPTH_SHARE = 0.4
"""The depth reached, as a share of the longest wavelength. The usual rules give a third to a half."""


@dataclass(frozen=True, eq=False)
class DispersionCurve(Columns):
    """A row per point: its frequency in Hz, its phase velocity with one standard deviation in m/s, and its mode.

    Mode 0 is the fundamental. A point that is `manual` keeps its mode; an inversion may give any other a new one.
    """

    frequency: Floats = column(float)
    velocity: Floats = column(float)
    error: Floats = column(float)
    mode: Ints = column(np.int64, 0)
    manual: Bools = column(bool, False)

    def __post_init__(self) -> None:
        super().__post_init__()
        sizes = np.array([self.frequency, self.velocity, self.error])
        if not (np.isfinite(sizes).all() and (sizes > 0).all() and np.isin(self.mode, range(HIGHEST_MODE + 1)).all()):
            raise ValueError("a dispersion curve has a point that cannot be")

    @classmethod
    def blank(cls) -> Self:
        """No points."""
        return cls(np.empty(0), np.empty(0), np.empty(0))

    @property
    def wavelength(self) -> Floats:
        """In metres."""
        return self.velocity / self.frequency

    @property
    def far_above(self) -> Bools:
        """The automatic points that are so much faster than the fundamental that they may be of guided P waves."""
        first = self.take(self.mode == 0).in_order()
        under = np.interp(self.frequency, first.frequency, first.velocity) if len(first) else np.inf
        return ~self.manual & (self.mode > 0) & (self.velocity > FAR_ABOVE * under)

    def depth_reached(self, longest: float = np.inf) -> float:
        """In metres. Points beyond the `longest` wavelength that the spread can measure do not count."""
        counted = ~self.far_above & (self.wavelength <= 1.02 * longest)
        return DEPTH_SHARE * float(self.wavelength[counted].max(initial=0))

    @property
    def is_level(self) -> bool:
        """Whether nearly all points have the same velocity."""
        return bool(len(self) and np.mean(abs(self.velocity / np.median(self.velocity) - 1) < 0.02) > 0.8)

    @cached_property
    def fingerprint(self) -> str:
        """A short text that changes with any point."""
        own = self.in_order()
        table = np.round(1e3 * np.array([own.frequency, own.velocity, own.error, own.mode]) + 0.123).astype("<i8")
        return f"{zlib.crc32(table.tobytes()):08x}"

    def in_order(self) -> Self:
        """The points by mode, and then by frequency."""
        return self.take(np.lexsort((self.frequency, self.mode)))
