"""A project's velocities as the engineer uses them."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from mintrop.formats.tables.site import standard_classes
from mintrop.messages.message import Message
from mintrop.numerics.arrays import Floats
from mintrop.numerics.sampler import Sampler
from mintrop.project.document import Project
from mintrop.project.edits.refining import is_from_picks
from mintrop.project.findings.finding import Stage
from mintrop.project.findings.listing import open_findings
from mintrop.project.results.horizons import fresh_depths, require_depths
from mintrop.project.results.interpretation import OUT_OF_DATE, Results, results_of_wave
from mintrop.project.results.sections import fitting_models
from mintrop.project.results.surface_waves import ground_along, has_profiles, profiled
from mintrop.project.results.tomograms import latest, tomogram_doubts
from mintrop.project.results.water import saturation_of
from mintrop.site.classes import ClassTable, class_areas
from mintrop.site.extremes import band_models
from mintrop.site.saturation import with_saturated_soil
from mintrop.site.velocities import depth_of_investigation, layered_sampler
from mintrop.surface_waves.sounding import vs_along
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Wave
from mintrop.tomography.sampling import velocity_sampler

THE_LAYERS = "The layers"


@dataclass(frozen=True, eq=False)
class Velocities:
    """Those of the section or of the tomogram, under the stations and as deep as the survey reaches."""

    results: Results
    from_tomogram: bool
    averaged = False

    @cached_property
    def x(self) -> Floats:
        """The middles of equal strips from the first station to the last."""
        if self.results.arrivals is None:
            raise self.results.refusal
        first, last = self.results.arrivals.stations[[0, -1]]
        return first + (last - first) * (np.arange(600) + 0.5) / 600

    @cached_property
    def ground(self) -> Floats:
        """The elevation at `x`."""
        assert self.x is not None and self.results.arrivals is not None
        return self.results.arrivals.ground.elevation_at(self.x)

    @cached_property
    def reach(self) -> float:
        """The depth to which the layers are known."""
        section = self.results.require_section()
        arrivals = self.results.arrivals
        assert arrivals is not None
        return depth_of_investigation(section, arrivals)

    @cached_property
    def sample(self) -> Sampler:
        """The velocity at any points; NaN where it is not known."""
        self._require_up_to_date()
        if self.from_tomogram:
            return velocity_sampler(latest(self.results.project).tomogram)
        return layered_sampler(self.results.require_section().model, self.reach)

    def _require_up_to_date(self) -> None:
        results = self.results
        name = self.results.project.pick_set.name
        if not self.from_tomogram and results.require_section().method == OUT_OF_DATE:
            raise MintropError(f"The picks of “{name}” have changed since its section was refined.", "Refine it again.")
        if self.from_tomogram and not results.is_fresh(latest(results.project)):
            raise MintropError(f"The picks of “{name}” have changed since its tomogram was made.", "Invert them again.")

    @property
    def limits(self) -> tuple[Sampler, ...]:
        """The least and the greatest velocity that fit, if the method gives those."""
        return ()

    @property
    def source(self) -> str:
        """What they come from, in words."""
        return f"“{self.results.project.pick_set.name}”"

    @property
    def doubts(self) -> tuple[Message, ...]:
        """What a reader must be told of them."""
        return (
            tomogram_doubts(self.results, latest(self.results.project)) if self.from_tomogram else self.results.doubts
        )

    def areas(self, table: ClassTable, sample: Sampler | None = None) -> Floats:
        """The area of each class in the excavation, and last the area that the survey does not reach.

        They are those of these velocities, or of another model's `sample`.
        """
        floor = self.results.project.site.floor(self.x, self.ground)
        return class_areas(table, sample or self.sample, self.x, self.ground, floor)


class _Averaged(Velocities):
    """Those of the depths to each velocity."""

    averaged = True

    @cached_property
    def sample(self) -> Sampler:
        return require_depths(self.results).sample

    @property
    def doubts(self) -> tuple[Message, ...]:
        return require_depths(self.results).notes


class _FromSurfaceWaves(Velocities):
    source = "the surface waves"

    @cached_property
    def sample(self) -> Sampler:
        return self._sampler(None)

    @property
    def limits(self) -> tuple[Sampler, ...]:
        return self._sampler(0), self._sampler(1)

    def _sampler(self, limit: int | None) -> Sampler:
        soundings = profiled(self.results.project)
        ground = ground_along(self.results.project.line)
        return lambda x, elevation: vs_along(soundings, x, ground.elevation_at(x) - elevation, limit)

    @property
    def doubts(self) -> tuple[Message, ...]:
        found = open_findings(self.results, (Stage.SURFACE_WAVES,))
        return tuple(each.message for each in found if each.casts_doubt)


def vs_from_surface_waves(project: Project) -> bool:
    """Whether Vs is that of the surface waves: if the user says so, or if there are no S-wave picks."""
    picked = any(each.wave is not Wave.P for each in project.pick_sets)
    return has_profiles(project) and (project.site.from_surface_waves or not picked)


@dataclass(frozen=True, eq=False)
class Excavation:
    """The area of each class, as `Velocities.areas` gives it: in the model in use, and in every other that fits.

    `tomograms` and `layers` are by name, and `bands` are at the edges of the section's bands.
    """

    areas: Floats
    layers: dict[str, Floats]
    tomograms: dict[str, Floats]
    bands: list[Floats]

    @property
    def range(self) -> tuple[Floats, Floats]:
        """The least and the greatest area of each class; NaN if there is only the one model."""
        every = np.array([*self.layers.values(), *self.tomograms.values(), *self.bands])
        if len(every) < 2:
            return np.nan * self.areas, np.nan * self.areas
        return np.minimum(every.min(axis=0), self.areas), np.maximum(every.max(axis=0), self.areas)


@lru_cache(4)
def excavation(results: Results) -> Excavation:
    """The classes in a project's excavation. Models of other picks do not count."""
    project = results.project
    section = results.section
    table = classes_of(results)
    own = digging_velocities(results, project.site.from_tomogram)
    areas = own.areas(table)
    if own.averaged:
        return Excavation(areas, {}, {}, [own.areas(table, each.sample) for each in require_depths(results).extremes])
    layers = dict[str, Floats]()
    bands = list[Floats]()
    if section and section.method != OUT_OF_DATE:
        models = {THE_LAYERS: section.model} | {each.name: each.section.model for each in fitting_models(section)}
        layers = {name: own.areas(table, layered_sampler(model, own.reach)) for name, model in models.items()}
        bands = [own.areas(table, layered_sampler(model, own.reach)) for model in band_models(section)]
    fresh = filter(results.is_fresh, project.pick_set.tomograms)
    tomograms = {each.name: own.areas(table, velocity_sampler(each.tomogram)) for each in fresh}
    return Excavation(areas, layers, tomograms, bands)


def p_velocities(results: Results, from_tomogram: bool) -> Velocities:
    """The active pick set's velocities, which must be those of P waves."""
    if (wave := results.project.pick_set.wave) is not Wave.P:
        raise MintropError(f"These classes are of P-wave velocity, and this pick set holds {wave} waves.")
    return Velocities(results, from_tomogram)


def is_averaged(results: Results) -> bool:
    """Whether the classes follow the depths to each velocity. A section that the user shaped comes first."""
    own = results.project.pick_set.section
    return bool(fresh_depths(results)) and (own is None or is_from_picks(own))


def digging_velocities(results: Results, from_tomogram: bool) -> Velocities:
    """The P velocities that the classes of ripping are drawn from."""
    own = p_velocities(results, from_tomogram)
    return _Averaged(results, False) if is_averaged(results) and not from_tomogram else own


def of_wave(results: Results, shear: bool) -> Velocities:
    """The velocities of the active pick set if it is of this kind of wave, and otherwise of the first that is."""
    project = results.project
    if shear and vs_from_surface_waves(project):
        return _FromSurfaceWaves(results, False)
    if (other := results_of_wave(results, shear)) is None:
        other_way = ", or invert the surface waves" * shear
        raise MintropError(
            f"This needs a pick set of {'S' if shear else 'P'} waves.", f"Add one in the Line panel{other_way}."
        )
    return Velocities(other, project.site.from_tomogram)


def rippability_table(project: Project) -> ClassTable:
    """The user's classes, or the default ones."""
    return project.site.rippability or standard_classes("rippability")


@lru_cache(4)
def classes_of(results: Results) -> ClassTable:
    """Those classes, with saturated soil among them if the line has any."""
    return with_saturated_soil(rippability_table(results.project), saturation_of(results))
