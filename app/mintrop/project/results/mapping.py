"""A job's horizon over the site: which lines and boreholes it rests on, its surface, and the volumes of the cut."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from mintrop.mapping import boreholes as drilled
from mintrop.mapping.crossings import Crossing, crossings
from mintrop.mapping.kriging import DepthField
from mintrop.mapping.lines import LineDepths, layer_velocities, matching_layer, refractor_depths, site_layers
from mintrop.mapping.placing import path_of
from mintrop.mapping.raster import Terrain
from mintrop.mapping.surface import SiteModel, main_group
from mintrop.mapping.volumes import Volumes, volumes
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal, Speed
from mintrop.numerics.arrays import Bools, Complexes, Floats
from mintrop.project.document import Project
from mintrop.project.job import JobSite
from mintrop.project.results.lines import LineState, Readiness, state_of
from mintrop.survey.boreholes import Boreholes
from mintrop.survey.errors import MintropError
from mintrop.survey.line import Line
from mintrop.survey.picks import Wave

MOST_UNKNOWN = 0.5
"""No volume is given for a cut of which more than this share is far from all data."""
_ONE_AT_A_TIME = threading.Lock()
_volumes = lru_cache(4)(volumes)


class _Member(NamedTuple):
    name: str
    line: Line
    state: LineState
    tied: bool
    boreholes: Boreholes


@dataclass(frozen=True, eq=False)
class SiteResults:
    """`paths` has the lines that are on the map, and `own` the depths of those that give the horizon, before the tie.

    `left_out` says why each of the others is not in the `model`. `layers` has the velocity of each layer of the site,
    and the horizon is the top of the one numbered `layer`, or the depth to a `velocity`. `holes` are all boreholes.
    """

    paths: dict[str, Complexes]
    own: dict[str, LineDepths]
    left_out: dict[str, Message]
    layers: Floats
    layer: int
    velocity: float | None
    holes: Boreholes
    model: SiteModel | None = None
    check: drilled.DrilledCheck | None = None

    def require_model(self) -> SiteModel:
        """The model, or an error that says why there is none."""
        if self.model is None:
            causes = tuple(dict.fromkeys(self.causes))[:3]
            raise MintropError(Message("no_surface", causes=causes))
        return self.model

    @property
    def causes(self) -> list[Message]:
        """Each reason for which lines are left out, with their names."""
        reasons = dict.fromkeys(self.left_out.values())
        groups = {reason: tuple(name for name, own in self.left_out.items() if own == reason) for reason in reasons}
        return [reason.about(names) for reason, names in groups.items()]

    @cached_property
    def crossings(self) -> tuple[Crossing, ...]:
        """Those of the lines' own depths."""
        return tuple(crossings(list(self.own.values())))

    @cached_property
    def tied(self) -> dict[str, LineDepths]:
        """The depths of each line after the tie. One that is left out of it keeps its own."""
        model = self.model
        return {name: model.tied(own) if model and own in model.lines else own for name, own in self.own.items()}

    @cached_property
    def near(self) -> Bools:
        """Which strata are of boreholes near the lines."""
        paths = list(self.paths.values())
        return drilled.near_lines(self.holes.positions, paths) if paths else np.zeros(len(self.holes), bool)


def site_of(project: Project) -> SiteResults:
    """The results of a job. They are computed again only when something that they rest on has changed."""
    job = project.job or JobSite()
    with _ONE_AT_A_TIME:
        members = tuple(_Member(e.name, e.line, state_of(e), e.tied, e.boreholes) for e in project.lines)
        return _site(members, job.velocity, job.layer, job.boreholes, job.terrain)


def cut_volumes(project: Project) -> Volumes:
    """The volumes of a job's cut, or an error that says why there are none."""
    if not (project.job and project.job.cut):
        raise MintropError("The job has no cut.", "Draw one on the map, or import its corners.")
    model = site_of(project).require_model()
    if not drilled.near_lines(project.job.cut.outline, [line.positions for line in model.lines]).any():
        raise MintropError(Message("cut_elsewhere"))
    found = _volumes(project.job.cut, model)
    if found.unknown > MOST_UNKNOWN:
        raise MintropError(Message("cut_elsewhere"))
    return found


@lru_cache(2)
def _site(
    members: tuple[_Member, ...], velocity: float | None, layer: int | None, holes: Boreholes, terrain: Terrain | None
) -> SiteResults:
    mapped = [each for each in members if each.line.mapped and each.line.in_use.any()]
    paths = {each.name: _dense_path(each.line) for each in mapped}
    left_out = {each.name: Message("line_unplaced") for each in members if each.name not in paths}
    for name, near in zip(list(paths), main_group(list(paths.values())) if paths else (), strict=True):
        if not near:
            left_out[name] = Message("line_far")
            del paths[name]
    wave = Wave.P if any(each.state.wave is Wave.P for each in mapped) else None
    for each in mapped:
        if each.name in paths and (reason := _unusable(each.state, wave, velocity)):
            left_out[each.name] = reason
    usable = [each for each in mapped if each.name not in left_out]
    speeds = {each: layer_velocities(each.state.section) for each in usable if each.state.section}
    counted = [own for each, own in speeds.items() if each.tied] or list(speeds.values())
    layers = site_layers(counted) if counted else np.empty(0)
    number = min(layer or len(layers), len(layers))
    own = {}
    for each in usable:
        found = _depths_of(each, layers, number, velocity)
        if isinstance(found, LineDepths):
            own[each.name] = found
            left_out |= {} if each.tied else {each.name: Message("line_untied")}
        else:
            left_out[each.name] = found
    results = SiteResults(paths, own, left_out, layers, number, velocity, _all_boreholes(mapped, holes))
    return _with_model(results, [each for each in usable if each.name not in left_out], terrain)


def _dense_path(line: Line) -> Complexes:
    assert line.topography is not None
    return line.topography.positions(np.union1d(path_of(line)[0], np.linspace(line.ends[0], line.ends[1], 9)))


def _unusable(state: LineState, wave: Wave | None, velocity: float | None) -> Message | None:
    if wave and state.wave is not wave:
        return Message("line_of_s_waves")
    if velocity:
        return None if state.depths else Message("line_without_depths")
    if state.readiness is Readiness.STALE:
        return Message("line_stale")
    return None if state.section else Message("line_without_section")


def _depths_of(member: _Member, layers: Floats, number: int, velocity: float | None) -> LineDepths | Message:
    """A line's own depths, or why it has none."""
    name, line, state = member[:3]
    assert line.topography is not None
    if velocity and state.depths:
        found = state.depths.to(velocity)
        return LineDepths(name, line.topography, found.x, found.ground, found.depth, found.low, found.high)
    assert state.section is not None
    if (index := matching_layer(layer_velocities(state.section), layers, number - 1)) is None:
        return Message("line_without_layer", layer=Ordinal(number), velocity=Speed(layers[number - 1]))
    return refractor_depths(name, line.topography, state.section, index)


def _all_boreholes(members: Sequence[_Member], holes: Boreholes) -> Boreholes:
    """The job's boreholes, and then those of its lines, which lie on their line unless their place is known."""
    for each in members:
        assert each.line.topography is not None
        own = each.boreholes
        points = np.where(
            drilled.near_lines(own.positions, [_dense_path(each.line)]),
            own.positions,
            each.line.topography.positions(own.x),
        )
        apart = abs(points[:, None] - holes.positions)
        same_name = own.name[:, None] == holes.name
        names = np.where(same_name.any(axis=1), np.char.add(own.name, f" ({each.name})"), own.name)
        last = own.layer == len(each.state.section.model.layers) if each.state.section else False
        own = replace(own, name=names, easting=points.real, northing=points.imag, rock=own.rock | last)
        own = replace(own, layer=np.where(last, 0, own.layer))
        holes = Boreholes.join([holes, own.take(~(same_name & (apart < drilled.NEAR_LEAST * 2)).any(axis=1))])
    return holes


def _with_model(results: SiteResults, members: Sequence[_Member], terrain: Terrain | None) -> SiteResults:
    lines = tuple(results.own[each.name] for each in members)
    if not any(np.isfinite(line.depth).any() for line in lines):
        missed = {line.name: Message("line_never_reaches", velocity=Speed(results.velocity or 0)) for line in lines}
        return replace(results, left_out=results.left_out | missed)
    holes = results.holes
    seismic = DepthField.of_lines(lines)
    count = len(results.layers)
    is_horizon = drilled.tops_of_layer(holes, count if results.velocity else results.layer, count) & results.near
    if results.velocity and is_horizon.any():
        tables = [each.state.depths for each in members if each.state.depths]
        slower, faster = (
            np.concatenate([table.to(min(results.velocity * drilled.SHARP_RISE**side, 9000)).depth for table in tables])
            for side in (-0.5, 0.5)
        )
        there = holes.take(is_horizon)
        is_horizon &= drilled.is_at_rock_head(slower, faster, seismic.band(there.positions)[0], there.top)
    used = is_horizon & holes.held
    model = SiteModel(lines, holes.take(used), seismic.with_boreholes(holes.take(used)), terrain)
    return replace(
        results, model=model, check=drilled.check_drilled(holes, model.field, is_horizon, used, results.near)
    )
