"""The surface waves as one figure, and as files."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from mintrop.figures.chart import Chart
from mintrop.figures.charts.layered.appearance import own_colours, recoloured
from mintrop.figures.charts.surface_waves import profiles
from mintrop.figures.charts.surface_waves.classes import class_words
from mintrop.figures.charts.surface_waves.dispersion import Imaged, curve_marks, imaged
from mintrop.figures.export import FIGURE_SUFFIXES, require_suffix
from mintrop.formats.output import write_csv
from mintrop.messages.message import Message
from mintrop.project.document import Project
from mintrop.project.file.storage import SUFFIX, save_project
from mintrop.project.findings.listing import cautions
from mintrop.project.findings.surface_waves import OF_SURFACE_WAVES
from mintrop.project.results.interpretation import Results
from mintrop.project.results.surface_waves import MOVED, has_moved, line_of_waves, noise_of, profiled
from mintrop.surface_waves.sounding import Sounding
from mintrop.survey.errors import MintropError
from mintrop.survey.units import Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

OUTPUTS = (".csv", *FIGURE_SUFFIXES, SUFFIX)
WIDTH = 11.0


def images_of(project: Project, sounding: Sounding) -> Imaged:
    """A sounding's images, as far as the records are at hand. The findings tell of any that are lost."""
    noise = noise_of(project, sounding.window)
    return imaged(
        line_of_waves(project),
        sounding.window,
        project.surface_waves.settings,
        None,
        noise,
        project.units,
        sounding.curve,
    )


def dispersion_chart(images: Imaged, sounding: Sounding) -> Chart:
    """A sounding's curve and modes, over its images."""
    chart = images.chart
    return replace(chart, marks=(*chart.marks, *curve_marks(sounding.curve, sounding.profile)))


def side_by_side(charts: Sequence[Chart], units: Units, size: tuple[float, float]) -> "Figure":
    """An image and its profile, on so many inches."""
    from matplotlib.figure import Figure

    figure = Figure(size, layout="constrained")
    _draw(figure.subplots(1, 2, width_ratios=(2.3, 1)), [replace(chart, title="") for chart in charts], units, -0.2, 3)
    return figure


def _draw(every: Iterable["Axes"], charts: Sequence[Chart], units: Units, below: float, columns: int) -> None:
    from mintrop.figures.plotting import draw_chart, draw_ramp

    for axes, chart in zip(every, charts, strict=True):
        axes.set_title(chart.title, loc="left", weight="bold")
        if handles := draw_chart(axes, chart, units):
            count = columns - 2 * chart.y.flipped
            axes.legend(
                handles=handles, loc="upper left", bbox_to_anchor=(0, below), ncols=count, frameon=False, fontsize=8
            )
        if chart.ramp:
            draw_ramp(axes.inset_axes((1.02, 0, 0.02, 1)), chart.ramp, units, upright=True)


def surface_wave_figure(results: Results) -> "Figure":
    """One sounding's image beside its profile; or for several, the Vs section under the refraction section."""
    from matplotlib.figure import Figure

    from mintrop.figures import page

    project = results.project
    units = results.project.units
    soundings = profiled(results.project)
    single = soundings[0].profile if len(soundings) == 1 else None
    if single:
        images = images_of(project, soundings[0])
        charts = [dispersion_chart(images, soundings[0]), profiles.profile_chart(single)]
        words = [profiles.profile_words(single, units), class_words(single, units), images.remark]
    else:
        charts = profiles.section_charts(results)
        words = [profiles.mean_page(results).summary]
    lines = [line for text in (*words, *cautions(results, OF_SURFACE_WAVES)) for line in textwrap.wrap(text, 170)]
    height = 5.5 if single else 3.4 * len(charts)
    foot = 0.16 * len(lines) + 0.1
    with page.house_style():
        figure = Figure((WIDTH, height + foot), layout="constrained")
        figure.get_layout_engine().set(rect=(0, foot / (height + foot), 1, height / (height + foot)))  # type: ignore[union-attr,call-arg]
        every = (
            figure.subplots(1, 2, width_ratios=(2.3, 1))
            if single
            else figure.subplots(len(charts), squeeze=False)[:, 0]
        )
        coloured = [replace(chart, marks=recoloured(chart.marks, own_colours(results))) for chart in charts]
        _draw(every, coloured, units, -0.1 if single else -0.2, 4)
        kind = "Rayleigh" if any(each.profile and each.profile.p for each in soundings) else "Love"
        figure.suptitle(f"{project.name or 'Line'}: shear-wave velocity from {kind} waves", parse_math=False)
        figure.text(0.01, 0.05 / (height + foot), "\n".join(lines), size=8, va="bottom", parse_math=False)
    return figure


def export_surface_waves(results: Results, path: Path) -> tuple[Message, ...]:
    """Write the profiles as a table, a figure or a project. Returns notes on what the file lacks."""
    require_suffix([path], OUTPUTS, "a Vs profile")
    project = results.project
    if path.suffix.lower() in FIGURE_SUFFIXES:
        from mintrop.figures.page import save_figure

        return save_figure(surface_wave_figure(results), path)
    if path.suffix.lower() == SUFFIX:
        save_project(project, path)
    else:
        write_csv(path, profiles.profile_listing(profiled(project)).columns(project.units))
    return ()


def export_curves(project: Project, path: Path) -> None:
    """Write the picked points as a table."""
    require_suffix([path], (".csv",), "a dispersion curve")
    if has_moved(project):
        raise MintropError(MOVED)
    write_csv(path, profiles.curve_listing(project.surface_waves.soundings).columns(project.units))
