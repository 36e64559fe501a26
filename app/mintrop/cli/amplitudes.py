"""The commands that interpret head-wave amplitudes."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from mintrop.cli import options as o
from mintrop.cli.options import Written
from mintrop.figures.charts.amplitudes.map import Mapped, map_page
from mintrop.figures.charts.amplitudes.pages import PAGES
from mintrop.figures.charts.amplitudes.parts import cautions
from mintrop.figures.charts.page import Page
from mintrop.figures.export import FIGURE_SUFFIXES, export_chart, require_suffix
from mintrop.formats.output import write_csv
from mintrop.messages.message import Message
from mintrop.project.edits.importing import Kind, kind_of
from mintrop.project.findings.listing import OF_PICKS
from mintrop.project.results.amplitudes import Amplitudes
from mintrop.project.results.interpretation import interpret
from mintrop.survey.errors import MintropError
from mintrop.survey.units import Units

SUFFIXES = (".csv", *FIGURE_SUFFIXES)


class AmplitudePlot(StrEnum):
    """The pages, as the command names them."""

    PRODUCT = "product"
    PAIRS = "pairs"
    DECAY = "decay"
    VELOCITY = "velocity"
    DENSITY = "density"
    CONVOLUTION = "convolution"
    P_AND_S = "p-and-s"

    @property
    def make(self) -> Callable[[Amplitudes], Page]:
        """The function that makes the page."""
        return {name.lower().replace(" ", "-"): make for name, make in PAGES.items()}[self]


Refractor = Annotated[
    int | None, Option("--refractor", help="The layer whose head wave is used; the best reversed one if left out.")
]
Smooth = Annotated[bool, Option("--smooth", help="Replace single-station spikes by their neighbours' product.")]


def amplitudes(
    inputs: Annotated[list[Path], Argument(metavar="RECORDS...", help="Record files, folders of them, or a project.")],
    picks: Annotated[Path | None, Option(help="First breaks for the records; automatic ones if left out.")] = None,
    outputs: o.Outputs = None,
    plot: Annotated[AmplitudePlot, Option(help="What the outputs hold.")] = AmplitudePlot.PRODUCT,
    refractor: Refractor = None,
    smooth: Smooth = False,
    layers: o.Layers = None,
    velocities: o.Velocities = None,
    wave: o.WaveKind = None,
    geometry: o.Geometry = None,
    dropped: o.Dropped = None,
    topography: o.Topography = None,
    answers: o.Answers = None,
    units: o.Lengths = None,
    as_json: o.Json = False,
) -> None:
    """Multiply forward and reverse head-wave amplitudes, and mark the weak zones of the refractor."""
    require_suffix(outputs or [], SUFFIXES, "an amplitude plot")
    o.protect_inputs(outputs or [], [*inputs, picks, geometry, topography])
    if picks and picks.exists() and kind_of(picks, o.reading_of(answers, units)) not in (Kind.PICKS, Kind.TABLE):
        raise MintropError(f"{picks} holds no picks. Give --picks a table or a pick file of first breaks.")
    project = o.picked(
        o.opened([*inputs, *([picks] if picks else [])], geometry, topography, units, wave, dropped, answers)
    )
    results = interpret(o.with_choices(project, layers, velocities))
    found = Amplitudes(results, None if refractor is None else refractor - 1, smooth)
    page = plot.make(found)
    doubts = [doubt.message for doubt in results.geometry_doubts]
    summary = _summary(found, doubts) if as_json else None
    told = o.tell_findings(results, OF_PICKS)
    o.warn(cautions(found) if summary else ())
    _write(page, project.units, outputs or ())
    if summary:
        o.print_json(summary | told)
    else:
        print(f"Layer {found.refractor.number}. {page.summary}")


def line_map(
    projects: Annotated[list[Path], Argument(metavar="PROJECT...", help="Projects of lines with map coordinates.")],
    outputs: Written,
    show: Annotated[Mapped, Option(help="What is mapped.")] = Mapped.PRODUCT,
    refractor: Refractor = None,
    smooth: Smooth = False,
    units: o.Lengths = None,
) -> None:
    """Map the amplitude product, the refractor's velocity or its depth across several lines."""
    require_suffix(outputs, SUFFIXES, "a map")
    o.protect_inputs(outputs, projects)
    index = None if refractor is None else refractor - 1
    lines = [Amplitudes(interpret(o.opened([path], None, None, units)), index, smooth) for path in projects]
    page = map_page(lines, show, lines[0].project.units)
    o.warn([page.summary] if page.summary else [])
    _write(page, lines[0].project.units, outputs)


def _write(page: Page, units: Units, outputs: Sequence[Path]) -> None:
    for path in outputs:
        if path.suffix.lower() == ".csv" and page.listing:
            write_csv(path, page.listing.columns(units))
        elif page.chart:
            export_chart(page.chart, units, path)


def _summary(found: Amplitudes, doubts: Sequence[Message]) -> dict[str, Any]:
    products = found.products
    zones = [
        {
            "start_m": zone.start,
            "end_m": zone.end,
            "velocity_m_s": zone.velocity,
            "sound_velocity_m_s": zone.sound_velocity,
            "product_ratio": zone.product_ratio,
            "contacts_m": zone.contacts,
        }
        for zone in found.zones
    ]
    summary = {"layer": found.refractor.number, "zones": zones, "spikes_x_m": products.x[found.spikes]}
    summary |= {"pairs": products.pair_total, "head_waves": len(found.waves), "left_out": found.left_out}
    with suppress(MintropError):
        decay = found.decay
        summary |= {
            "exponent": decay.exponent,
            "exponent_error": decay.exponent_error,
            "attenuation_per_m": decay.attenuation if decay.attenuates else None,
            "attenuation_error_per_m": decay.attenuation_error,
            "frequency_hz": decay.frequency,
        }
    return summary | {"warnings": [*doubts, *cautions(found)]}


COMMANDS = {"amplitudes": amplitudes, "map": line_map}
