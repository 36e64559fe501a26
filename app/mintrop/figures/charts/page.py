"""What a panel shows at one time."""

from dataclasses import dataclass, field

import numpy as np

from mintrop.figures.chart import Chart
from mintrop.figures.listing import Listing
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Ints


@dataclass(frozen=True, eq=False)
class Page:
    """A summary, a chart and a table, each of which may be missing. `traces` has the trace that each row leads to.

    `doubts` are those about the pick sets of a page that draws on several. The findings cover only the one in use.
    """

    summary: str
    chart: Chart | None
    listing: Listing | None = None
    traces: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    doubts: tuple[Message, ...] = ()
