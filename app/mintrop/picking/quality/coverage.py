"""Whether enough traces have a pick."""

from mintrop.numerics.arrays import Bools, Ints

FEW_PICKS = 0.2
"""A shot or a line with picks on less than this share of its traces can hardly be picked."""


def hardly_picked(picked: Ints, unpicked: Ints) -> Bools:
    """Whether so many traces with a pick are too few beside so many without one."""
    return picked < FEW_PICKS * (picked + unpicked)
