"""What a report holds and how it is laid out."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from typing import Self

from mintrop.project.appearance import TomogramStyle
from mintrop.project.sheet import Paper
from mintrop.survey.units import Units


class ReportPaper(StrEnum):
    """A page, upright."""

    A4 = "A4"
    LETTER = "Letter"
    A3 = "A3"

    @property
    def inches(self) -> tuple[float, float]:
        """Its width and height."""
        turned = Paper(self.value).inches
        assert turned is not None
        return turned[1], turned[0]


@dataclass(frozen=True)
class ReportLayout:
    """What the reports of one firm share. `logo` is a PNG in base 64. Without `units`, they are the project's.

    Parts go by their keys: those in `order` come in that order. A part that is neither `included` nor `left_out` is in
    the report if the project has what it shows.
    """

    company: str = ""
    logo: str = ""
    paper: ReportPaper = ReportPaper.A4
    units: Units | None = None
    order: tuple[str, ...] = ()
    included: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()

    def with_part(self, key: str, wanted: bool) -> Self:
        """A copy that asks for a part, or leaves it out."""
        included, left_out = (tuple(k for k in keys if k != key) for keys in (self.included, self.left_out))
        return replace(self, included=included + (key,) * wanted, left_out=left_out + (key,) * (not wanted))


@dataclass(frozen=True)
class Report:
    """The title, client, site, author and date are the sheet's. `lines` are the projects of the job's other lines."""

    layout: ReportLayout = field(default_factory=ReportLayout)
    job: str = ""
    checked_by: str = ""
    introduction: str = ""
    conclusions: str = ""
    lines: tuple[Path, ...] = ()


@dataclass(frozen=True)
class HouseStyle:
    """What can be carried from one project to another. Nothing in it speaks of a site or a client."""

    layout: ReportLayout = field(default_factory=ReportLayout)
    tomogram: TomogramStyle = field(default_factory=TomogramStyle)
