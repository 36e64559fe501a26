"""The report's shear-wave velocities from surface waves."""

from collections.abc import Iterator

from mintrop.figures.charts.surface_waves import profiles
from mintrop.figures.charts.surface_waves.sheet import dispersion_chart
from mintrop.figures.report.blocks import Block, Paragraph
from mintrop.figures.report.job import Job, Part
from mintrop.project.results.interpretation import Results
from mintrop.project.results.surface_waves import has_profiles, profiled

METHOD = (
    "The ground roll in the same records travels at a velocity that depends on its wavelength, and so on the "
    "shear-wave velocity (Vs) down to 0.4 of a wavelength. Its dispersion curve was picked from a phase-shift image "
    "and fitted with flat layers (multichannel analysis of surface waves, MASW). Many profiles fit such a curve, so "
    "each is given with their range. Averages over depth are better known than Vs at any one depth."
)


def _surface_waves(job: Job, results: Results) -> Iterator[Block]:
    soundings = profiled(results.project)
    found = [(each, each.profile) for each in soundings if each.profile]
    shown, profile = found[len(found) // 2]
    where = f" of the window at {profiles.LENGTH.text(shown.window.x, job.units, 1)}" * (len(soundings) > 1)
    waves = "These are Rayleigh waves" if profile.p else "These are Love waves"
    yield Paragraph(f"{METHOD} {waves}{', with Vp from the refraction section' * profile.from_section}.")
    if len(soundings) == 1:
        yield Paragraph(f"{profiles.mean_words(profile, job.units)} {profiles.slow_words(profile, job.units)}".strip())
    else:
        yield job.table(results, profiles.mean_listing(soundings), "The time-averaged Vs of each window, and its range")
        yield job.chart(results, profiles.section_charts(results)[-1], 2.8, "The Vs section, with the refractors")
    yield job.chart(results, dispersion_chart(results.project, shown), 3.4, f"The dispersion image and curve{where}")
    yield job.chart(results, profiles.profile_chart(profile), 3.2, f"The Vs profile{where}, and the others that fit")


PARTS = {
    42: Part(
        "surface waves", "Shear-wave velocity from surface waves", _surface_waves, lambda r: has_profiles(r.project)
    )
}
