"""The lines that a report is about, and how a part of a report is declared."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from mintrop.figures.chart import Chart
from mintrop.figures.charts.layered.appearance import own_colours, recoloured
from mintrop.figures.charts.page import Page
from mintrop.figures.listing import Listing
from mintrop.figures.plotting import chart_figure
from mintrop.figures.report.blocks import MARGIN, TURNED_MARGIN, Block, Paragraph, Picture, TableBlock
from mintrop.messages.message import Message
from mintrop.messages.wording import for_client
from mintrop.project.report import ReportPaper
from mintrop.project.results.interpretation import Results
from mintrop.survey.units import Units


@dataclass(frozen=True, eq=False)
class ReportScope:
    """The results of one or more lines, each with a section or Vs profiles, in the same units, and their `names`.

    `made` keeps the parts that have been made, so that a preview draws each figure once.
    """

    lines: tuple[Results, ...]
    names: tuple[str, ...]
    paper: ReportPaper
    made: dict[tuple[str, Results], tuple[Block, ...]] = field(default_factory=dict)

    @property
    def units(self) -> Units:
        """Those of the report."""
        return self.lines[0].project.units

    @property
    def with_sections(self) -> tuple[Results, ...]:
        """The lines that have a refraction section."""
        return tuple(line for line in self.lines if line.section)

    @cached_property
    def drawing_size(self) -> tuple[float, float]:
        """The room in inches for a drawing under a heading, on a turned page."""
        return self.paper.inches[1] - 2 * TURNED_MARGIN, self.paper.inches[0] - 2 * TURNED_MARGIN - 0.45

    def name_of(self, results: Results) -> str:
        """A line's name."""
        return self.names[self.lines.index(results)]

    def of(self, results: Results | None) -> str:
        """What a caption adds to name its line, if there are several."""
        return f", {self.name_of(results)}" if results and len(self.lines) > 1 else ""

    def say(self, message: Message | str, bullet: bool = False, lead: str = "") -> Paragraph:
        """A paragraph of the report's own words, or of a message as the client reads it."""
        return Paragraph(message if isinstance(message, str) else for_client(message, self.units), bullet, lead)

    def table(self, results: Results, listing: Listing, caption: str) -> TableBlock:
        """A table of one line."""
        return TableBlock(listing, self.units, f"{caption}{self.of(results)}.")

    def chart(self, results: Results | None, chart: Chart, height: float, caption: str) -> Picture:
        """A chart of one line or of none across the page, and this many inches high on A4."""
        width = self.paper.inches[0] - 2 * MARGIN
        shown = replace(
            chart, title="", marks=recoloured(chart.marks, own_colours(results)) if results else chart.marks
        )
        return Picture(
            partial(chart_figure, shown, self.units, (width, height * width / 6.67)), f"{caption}{self.of(results)}."
        )

    def page(self, results: Results, page: Page, height: float, caption: str) -> Iterator[Block]:
        """A panel's summary and chart."""
        if page.summary:
            yield self.say(page.summary)
        if page.chart:
            yield self.chart(results, page.chart, height, caption)


@dataclass(frozen=True)
class Part:
    """`make` gives the blocks for one line, or raises a `MintropError` that says why it cannot.

    Unless the user has decided, a line has the part if it `applies`. `key` is saved in projects, and never changes.
    A part of the `whole` job is made once, for its first line. `drawings` go on turned pages. A line of surface waves
    alone has no part that `needs_section`.
    """

    key: str
    title: str
    make: Callable[[ReportScope, Results], Iterable[Block]]
    applies: Callable[[Results], object] = lambda results: True
    whole: bool = False
    appendix: bool = False
    drawings: bool = False
    own_page: bool = False
    needs_section: bool = True
