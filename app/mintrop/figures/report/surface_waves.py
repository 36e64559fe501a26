"""The report's shear-wave velocities from surface waves."""

from collections.abc import Iterator
from functools import partial

from mintrop.figures.charts.surface_waves import profiles
from mintrop.figures.charts.surface_waves.classes import FOR_THE_ENGINEER, class_caveats, class_listing, class_words
from mintrop.figures.charts.surface_waves.profiles import LENGTH, SPEED
from mintrop.figures.charts.surface_waves.sheet import dispersion_chart, images_of, side_by_side
from mintrop.figures.report.blocks import MARGIN, Block, Paragraph, Picture
from mintrop.figures.report.scope import Part, ReportScope
from mintrop.project.results.interpretation import Results
from mintrop.project.results.surface_waves import has_profiles, profiled
from mintrop.surface_waves.profile import Profile
from mintrop.surface_waves.sounding import Sounding, with_their_profiles
from mintrop.survey.errors import MintropError

METHOD = (
    "Surface waves travel at a velocity that depends on their wavelength, and so on the shear-wave velocity (Vs) down "
    "to 0.4 of a wavelength. Their dispersion curve was fitted with flat layers. Many profiles fit such a curve, so "
    "each is given with their range. Averages over depth are better known than Vs at any one depth."
)
BLIND_SPOTS = (
    "The layers are taken as flat under each window. Stiff rock under soft cover comes out too slow, and a thin slow "
    "layer can be missed."
)

FEW_WINDOWS = 12
"""A line of more gets the figures of each window only if the author asks for them."""


def verdict(results: Results, of_line: str) -> Iterator[Block]:
    """For the summary: Vs30, or the mean Vs to the depth reached. Profiles that are out of date have an alarm."""
    try:
        soundings = profiled(results.project)
    except MintropError:
        return
    found = [profile for _, profile in with_their_profiles(soundings)]
    units = results.project.units
    if len(found) == 1:
        text = f"{profiles.profile_words(found[0], units)} {class_words(found[0], units)}"
    else:
        depth = min(each.mean.depth for each in found)
        means = [each.mean_to(depth) for each in found]
        slow = sum(bool(each.slow_layer) for each in found)
        speeds = [each.velocity for each in means]
        values = min(speeds), max(speeds), min(each.low for each in means), max(each.high for each in means)
        least, most, low, high = (SPEED.text(value, units) for value in values)
        name = "Vs30" if means[0].is_vs30 else f"The mean Vs to {LENGTH.text(depth, units, 1)}, which all reach,"
        text = f"There are {len(found)} profiles. {name} is {least} to {most}, and their ranges span {low} to {high}."
        text += f" A slow layer shows in {slow} of them." * bool(slow)
    yield Paragraph(text, lead=f"Shear-wave velocity (Vs){of_line}.")


def _surface_waves(job: ReportScope, results: Results) -> Iterator[Block]:
    found = with_their_profiles(soundings := profiled(results.project))
    shown, profile = found[len(found) // 2]
    waves = "These are Rayleigh waves" if profile.p else "These are Love waves"
    sources = {
        "the ground roll of the shots (multichannel analysis of surface waves, MASW)": results.project.line.records,
        "ambient noise": results.project.surface_waves.noise,
    }
    source = " and ".join(name for name, used in sources.items() if used) or "a curve that was supplied"
    yield Paragraph(f"{METHOD} {waves} from {source}{', with Vp from the refraction section' * profile.from_section}.")
    if len(soundings) > 1:
        yield job.table(results, profiles.mean_listing(soundings), "The time-averaged Vs of each window, and its range")
        caption = "The Vs section" + ", with the refractors" * bool(results.section)
        yield job.chart(results, profiles.section_charts(results)[-1], 2.8, caption)
    yield from _window(job, results, shown, profile)
    yield Paragraph(FOR_THE_ENGINEER, lead="Left to the engineer.")


def _window(job: ReportScope, results: Results, sounding: Sounding, profile: Profile) -> Iterator[Block]:
    several = len(results.project.surface_waves.soundings) > 1
    where = f" of the window at {LENGTH.text(sounding.window.x, job.units, 1)}" * several
    images = images_of(results.project, sounding)
    charts = dispersion_chart(images, sounding), profiles.profile_chart(profile)
    size = job.paper.inches[0] - 2 * MARGIN, 3.6
    caption = f"The dispersion image and curve, and the Vs profile{where} with its range{job.of(results)}."
    yield Picture(partial(side_by_side, charts, job.units, size), caption)
    words = images.remark, profiles.profile_words(profile, job.units)
    yield Paragraph(" ".join(filter(None, [*words, class_caveats(profile, job.units)])))
    yield job.table(results, class_listing(profile), f"The site class{where}")


def _windows(job: ReportScope, results: Results) -> Iterator[Block]:
    for sounding, profile in with_their_profiles(profiled(results.project)):
        yield from _window(job, results, sounding, profile)


def _has_few_windows(results: Results) -> bool:
    return 1 < sum(bool(each.fresh) for each in results.project.surface_waves.soundings) <= FEW_WINDOWS


PARTS = {
    42: Part(
        "surface waves",
        "Shear-wave velocity from surface waves",
        _surface_waves,
        lambda results: has_profiles(results.project),
        needs_section=False,
        own_page=True,
    ),
    95: Part(
        "soundings", "Surface waves of each window", _windows, _has_few_windows, appendix=True, needs_section=False
    ),
}
