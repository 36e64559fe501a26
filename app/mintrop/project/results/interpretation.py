"""What follows from a project's picks. Only the stages whose inputs changed are computed again."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from mintrop.delay_time.analysis import Analysis, analyse
from mintrop.delay_time.sections import delay_time_section
from mintrop.delay_time.support import support_doubts
from mintrop.geometry.plausibility import Doubt
from mintrop.geometry.preparation import prepare
from mintrop.layered.edited import EDITED, edited
from mintrop.layered.misfit import misfit_doubts
from mintrop.layered.model.editing import faults_of, remove_fault, under
from mintrop.layered.model.layers import MOST_LAYERS, LayeredModel
from mintrop.layered.rays.reach import ray_depths
from mintrop.layered.rays.retracing import retraced
from mintrop.layered.rays.tracing import Rays, rms, traced
from mintrop.layered.rays.velocities import ray_velocities
from mintrop.layered.section import DepthSection, Holds, ray_coverage
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal
from mintrop.numerics.arrays import Bools, Floats, Ints
from mintrop.project.document import Inverted, Project
from mintrop.project.results.geometry import geometry_doubts, require_geometry
from mintrop.project.results.quality import quality_of
from mintrop.site.boreholes import disagreements
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Wave
from mintrop.survey.speeds import implausible
from mintrop.tomography.inversion import UNFINISHED
from mintrop.tomography.sharpness import unsharp_boundaries

OUT_OF_DATE = "raytrace, out of date"
PICKS_CHANGED = Message("picks_changed")


@dataclass(frozen=True, eq=False)
class Results:
    """The stages that could be computed for `project`, and the `problem` that stopped the next.

    `assigned` has the layers that the curves give the picks. `analysis` is the same until a refinement moves them.
    """

    project: Project
    arrivals: Arrivals | None = None
    assigned: Analysis | None = None
    analysis: Analysis | None = None
    section: DepthSection | None = None
    rays: Rays | None = None
    problem: Message | None = None
    geometry_doubts: tuple[Doubt, ...] = ()

    @property
    def refusal(self) -> MintropError:
        """The error that says why a stage is missing."""
        return MintropError(self.problem or "")

    def require_section(self) -> DepthSection:
        """The section, or an error that says why there is none."""
        if self.section is None:
            raise self.refusal
        return self.section

    @property
    def misfit(self) -> float:
        """The RMS of picked minus ray-traced times, in seconds."""
        return rms(self.arrivals.picks.time - self.rays.time) if self.arrivals and self.rays else np.nan

    @cached_property
    def modelled(self) -> Floats:
        """The ray-traced time of each trace of the line; NaN where it has no usable pick."""
        return self.by_trace(self.rays.time if self.rays else np.nan)

    def by_trace(self, times: Floats | float) -> Floats:
        """Modelled times of the arrivals as those of the line's traces."""
        every = np.full(len(self.project.line.traces), np.nan)
        if self.arrivals:
            every[self.arrivals.picks.trace] = times + self.arrivals.offline
        return every

    @cached_property
    def layer(self) -> Ints:
        """The layer of each trace's pick; 0 where it has none."""
        layers = np.zeros(len(self.project.line.traces), np.int64)
        if self.analysis:
            layers[self.analysis.arrivals.picks.trace] = self.analysis.layer
        return layers

    @cached_property
    def velocity_doubts(self) -> tuple[Message, ...]:
        """Velocities that no shallow ground has, that rest on one pick, or that may be the air wave's."""
        doubts = []
        speeds = self.section.model.velocities(self.section.x) if self.section else ()
        for number, along in enumerate(speeds, 1):
            for velocity in dict.fromkeys([along.min(), along.max()]):
                if remark := implausible(velocity, self.project.pick_set.wave):
                    doubts.append(Message("layer_velocity", layer=Ordinal(number), velocity=remark))
                    break
        return (*doubts, *(support_doubts(self.analysis) if self.analysis else ()))

    def is_fresh(self, found: Inverted) -> bool:
        """Whether a tomogram was made from these picks."""
        return self.arrivals is not None and found.fitted_to == self.arrivals.fingerprint

    @property
    def smooth_tomogram(self) -> Inverted | None:
        """The newest finished tomogram of these picks that has a smooth start."""
        fresh = filter(self.is_fresh, self.project.pick_set.tomograms)
        return next((each for each in fresh if each.tomogram.smooth and UNFINISHED not in each.tomogram.notes), None)

    @cached_property
    def sharpness_doubts(self) -> tuple[Message, ...]:
        """The refractors that a smooth tomogram does without."""
        found = self.smooth_tomogram
        return tuple(unsharp_boundaries(self.section, self.misfit, found.tomogram)) if found and self.section else ()

    @property
    def holds(self) -> Holds:
        """What the settings and the boreholes tell a refinement."""
        layers = list(enumerate(self.project.settings.layers))
        every = self.project.boreholes
        holes = every.take(every.held & (every.layer > 1) & ~self._beyond_the_stations)
        return Holds(
            tuple((index, layer.velocity) for index, layer in layers if layer.velocity),
            tuple((index, x) for index, layer in layers for x in layer.contacts),
            tuple(zip((holes.layer - 1).tolist(), holes.x.tolist(), holes.top.tolist(), strict=True)),
            tuple(np.nan_to_num(holes.error).tolist()) if np.isfinite(holes.error).any() else (),
        )

    @property
    def _beyond_the_stations(self) -> Bools:
        assert self.arrivals is not None
        x = self.project.boreholes.x
        return abs(x - x.clip(*self.arrivals.stations[[0, -1]])) > self.arrivals.spacing

    def _unheld(self) -> Iterator[Message]:
        section = self.require_section()
        holds = self.holds
        holes = self.project.boreholes
        for name in dict.fromkeys(holes.name[holes.held & self._beyond_the_stations]):
            yield Message("borehole_beyond", name=str(name))
        if section.recipe and section.recipe.holds != holds:
            yield Message("holds_changed")
        for index in sorted(
            {held[0] for held in (*holds.velocities, *holds.contacts) if held[0] >= len(section.model.layers)}
        ):
            yield Message("no_such_layer", layer=Ordinal(index + 1), count=len(section.model.layers))

    @property
    def model_doubts(self) -> tuple[Message, ...]:
        """What the section's method doubts, and what is set but not held in it."""
        return (*self.section.notes, *self._outside(), *self._unheld()) if self.section and self.arrivals else ()

    def _outside(self) -> Iterator[Message]:
        section = self.require_section()
        for number, outside in enumerate(section.before.outside(section.model) if section.before else (), 2):
            if count := int(outside.sum()):
                yield Message("outside_band", layer=Ordinal(number), count=count)

    @property
    def borehole_doubts(self) -> tuple[Message, ...]:
        """The boreholes that disagree with the section."""
        return tuple(disagreements(self.project.boreholes, self.section)) if self.section else ()

    @property
    def misfit_doubts(self) -> tuple[Message, ...]:
        """Whether the section misses the picks."""
        return (
            misfit_doubts(self.arrivals, self.rays, self.section)
            if self.section and self.arrivals and self.rays
            else ()
        )

    @property
    def doubts(self) -> tuple[Message, ...]:
        """What a reader of the section must be told."""
        if not (self.section and self.arrivals and self.rays):
            return ()
        return (
            *(doubt.message for doubt in self.geometry_doubts),
            *self.velocity_doubts,
            *self.model_doubts,
            *self.borehole_doubts,
            *self.sharpness_doubts,
            *self.misfit_doubts,
        )


def same_picks(one: Project, other: Project) -> bool:
    """Whether two states of a project have the same picks in the same places."""
    return one.line is other.line and one.picks is other.picks


def only_rays_differ(project: Project, previous: Results) -> bool:
    """Whether the results of a project are these, but for rays through another model of the same kind."""
    own = project.pick_set.section
    before = previous.section
    same = same_picks(project, previous.project) and project.settings == previous.project.settings
    return bool(same and own and before and own.model.uniform == before.model.uniform)


def interpret(project: Project, previous: Results | None = None) -> Results:
    """Layers, velocities, section and rays of the active pick set."""
    results = Results(project, geometry_doubts=tuple(geometry_doubts(project.line)))
    own = project.pick_set.section
    if previous and same_picks(project, previous.project):
        results = replace(results, arrivals=previous.arrivals)
        if previous.assigned and project.settings.layer_count == previous.project.settings.layer_count:
            results = replace(results, assigned=replace(previous.assigned, settings=project.settings))
        if project.settings == previous.project.settings:
            results = replace(results, assigned=previous.assigned)
            if own is previous.project.pick_set.section:
                return replace(previous, project=project)
    try:
        require_geometry(project.line)
        arrivals = results.arrivals or prepare(
            project.pick_table(), project.line.topography, project.line.true_distances
        )
        results = replace(results, arrivals=arrivals)
        if own:
            results = _traced(results, arrivals, _up_to_date(_on_ground(own, arrivals), arrivals), previous)
        assigned = results.assigned or analyse(arrivals, project.settings)
        results = replace(results, assigned=assigned, analysis=_by_rays(assigned, results))
        return results if own else _traced(results, arrivals, delay_time_section(assigned, project.settings.method))
    except MintropError as error:
        return replace(results, problem=_likeliest_cause(results) or error.message)


def results_of_wave(results: Results, shear: bool) -> Results | None:
    """These results if their pick set is of this kind of wave, and otherwise those of the first that is, if any."""
    project = results.project
    sets = [index for index, each in enumerate(project.pick_sets) if (each.wave is not Wave.P) == shear]
    if not sets:
        return None
    return results if project.active in sets else interpret(replace(project, active=sets[0]))


def _likeliest_cause(results: Results) -> Message | None:
    """A misplaced shot, where there is one. Whatever then stops the interpretation is only its symptom."""
    if results.arrivals is None:
        return None
    causes = [doubt.message for doubt in results.geometry_doubts if doubt.misplaced]
    if not causes and (found := quality_of(results.project).misplaced):
        causes = [each.message for each in found[:3]]
    message = Message("misplaced_so_no_section", causes=tuple(causes))
    return message if causes else None


def _by_rays(assigned: Analysis, results: Results) -> Analysis:
    """After a refinement or an edit, picks are in the layer that their ray uses, unless the user gave them one."""
    section = results.section
    given = assigned.arrivals.picks.layer
    if not (section and results.rays and (section.fitted_to or section.method == EDITED)):
        return assigned
    if not given.max() <= len(section.model.layers) <= MOST_LAYERS:
        return assigned
    return replace(assigned, layer=np.where(given > 0, given, results.rays.layer), count=len(section.model.layers))


def _up_to_date(section: DepthSection, arrivals: Arrivals) -> DepthSection:
    """A refined section of other picks has lost its bands, and an edited one those from before the edit."""
    if (before := section.before) and before.fitted_to not in ("", arrivals.fingerprint):
        none = np.nan * before.depth_low
        return replace(section, before=replace(before, depth_low=none, depth_high=none))
    if section.fitted_to in ("", arrivals.fingerprint):
        return section
    return DepthSection(section.model, OUT_OF_DATE, section.x, section.covered, notes=(PICKS_CHANGED,))


def _traced(results: Results, arrivals: Arrivals, section: DepthSection, previous: Results | None = None) -> Results:
    if section.method == EDITED and previous and previous.arrivals is arrivals and previous.section and previous.rays:
        rays = retraced(section.model, arrivals, previous.section.model, previous.rays)
    else:
        rays = traced(section.model, arrivals)
    if section.normal_depth is None and section.depth_error is None:
        covered = ray_coverage(section.model, rays, arrivals.stations)
        covered &= section.before.covered_at(arrivals.stations) if section.before else True
        section = replace(section, x=arrivals.stations, covered=covered)
    if not (section.appraisal and section.ray_velocities):
        section = replace(section, ray_velocities=ray_velocities(section.model, rays))
    return replace(results, section=replace(section, ray_depth=ray_depths(section.model, rays, section.x)), rays=rays)


def _on_ground(section: DepthSection, arrivals: Arrivals) -> DepthSection:
    ground = arrivals.ground
    if abs(section.model.ground.at(ground.x) - ground.elevation).max() < 0.02:
        return section
    note = Message("ground_changed")
    return replace(section, model=under(section.model, ground), notes=(*section.notes, note))


def with_model(project: Project, shown: DepthSection, model: LayeredModel) -> Project:
    """The project with a model that the user made from the section shown."""
    old = set(faults_of(shown.model))
    new = set(faults_of(model))
    marked = project.with_settings(faults=tuple(set(project.settings.faults) - old | new)) if old != new else project
    return marked.with_pick_set(section=edited(shown, model))


def with_faults(project: Project, faults: tuple[float, ...]) -> Project:
    """The project with these faults marked. One that is no longer marked leaves its own model too."""
    marked = project.with_settings(faults=faults)
    own = project.pick_set.section
    if not (own and (gone := set(faults_of(own.model)) & set(project.settings.faults) - set(marked.settings.faults))):
        return marked
    return with_model(marked, own, reduce(remove_fault, gone, own.model)).with_settings(faults=faults)
