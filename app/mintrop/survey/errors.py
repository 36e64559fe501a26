"""What Mintrop raises, and how long computations report and are stopped."""

from collections.abc import Callable


class MintropError(Exception):
    """A fault in the input or the request, in words that can be shown to the user as they are."""


class MintropWarning(UserWarning):
    """A guess that was made, or a doubt about a result."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the computation that called it."""


Progress = Callable[[float], None]
"""Called with the share of the work done, from 0 to 1. May raise `Cancelled`."""


def no_progress(share: float) -> None:
    """Ignore progress."""
