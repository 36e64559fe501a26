"""Units of length. Inside Mintrop everything is in metres; feet exist only in files and on screen."""

from enum import StrEnum

FOOT = 0.3048
MS = 1e-3


def in_full(position: float, digits: int = 2) -> str:
    """A position to at most this many decimals, with every digit before the point however large it is."""
    return f"{round(float(position), digits) + 0.0:.15g}"


class Units(StrEnum):
    """A unit of length, and of velocity per second."""

    METRES = "m"
    FEET = "ft"

    @property
    def metres(self) -> float:
        """The length of one unit in metres."""
        return FOOT if self is Units.FEET else 1.0

    @property
    def speed(self) -> str:
        """The unit of velocity, as labels write it."""
        return f"{self.value}/s"
