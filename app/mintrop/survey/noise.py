"""Stretches of ambient noise, whose samples are read when they are needed."""

from collections.abc import Callable
from typing import NamedTuple

from mintrop.numerics.arrays import Samples


class NoisePiece(NamedTuple):
    """So many `samples` without a gap from each of some `stations`, which `read` gives as rows.

    The first is at `start` seconds on a clock that all pieces share, and the others follow at the `interval`.
    """

    stations: tuple[str, ...]
    start: float
    interval: float
    samples: int
    read: Callable[[], Samples]

    @property
    def end(self) -> float:
        """The time at which the next sample would be."""
        return self.start + self.samples * self.interval
