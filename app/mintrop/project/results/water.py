"""A project's water table, and how much of its ground is saturated soil."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from mintrop.formats.tables.strata import ROCK, SOIL, kind_of_stratum
from mintrop.numerics.arrays import Bools, Floats
from mintrop.numerics.sampler import Sampler
from mintrop.project.results.horizons import fresh_depths
from mintrop.project.results.interpretation import OUT_OF_DATE, Results, results_of_wave
from mintrop.project.results.surface_waves import has_moved
from mintrop.site import saturation as tests
from mintrop.site.saturation import Saturation
from mintrop.site.velocities import depth_of_investigation, layered_sampler
from mintrop.surface_waves.sounding import vs_along
from mintrop.survey.boreholes import Boreholes
from mintrop.survey.picks import Wave

SLICES = 200


def water_depths(results: Results, x: Floats) -> Floats | None:
    """The depth of the water table at `x` in metres, if the user has given it. A marked layer is one of P waves."""
    if results.arrivals is None:
        return None
    water = results.project.site.water
    own = results_of_wave(results, shear=False) if water.layer else None
    return water.depths(x, results.arrivals.ground.elevation_at(x), own.section.model if own and own.section else None)


@lru_cache(4)
def saturation_of(results: Results) -> Saturation | None:
    """What the strongest evidence says of ground as fast as water; None if there is none, or these are not P waves."""
    if results.project.pick_set.wave is not Wave.P:
        return None
    if results.project.site.water.rock:
        return tests.ROCK
    return next((found for found in _evidence(results) if found is not None), None)


def _evidence(results: Results) -> Iterator[Saturation | None]:
    """From the strongest: a marked refractor, Vs, the boreholes, and a water level."""
    project = results.project
    section = results.section
    arrivals = results.arrivals
    if not (section and arrivals):
        return
    x = arrivals.stations
    ground = arrivals.ground
    water = project.site.water
    has_vs = project.surface_waves.soundings or any(each.wave is not Wave.P for each in project.pick_sets)
    if not (has_vs or len(project.boreholes) or water != tests.Water()):
        return
    reach = depth_of_investigation(section, arrivals)
    if water.layer and water.layer <= len(section.model.layers):
        yield tests.by_marked_layer(section.model, x, water.layer, reach)
    table = fresh_depths(results)
    sample = table.sample if table else layered_sampler(section.model, reach)
    depth = reach * (np.arange(SLICES) + 0.5) / SLICES
    elevation = ground.elevation_at(x) - depth[:, None]
    vp = sample(x, elevation)
    for shear in _shear_samplers(results):
        yield tests.by_shear_waves(vp, shear(x, elevation), depth)
    holes = project.boreholes
    holes = holes.take(abs(holes.x - holes.x.clip(x[0], x[-1])) <= arrivals.spacing)
    names, first = np.unique(holes.name, return_index=True)
    if len(names):
        at = holes.x[first].clip(x[0], x[-1])
        soil = _logged(holes, names.tolist(), depth, SOIL)
        rock = _logged(holes, names.tolist(), depth, ROCK)
        yield tests.by_boreholes(
            sample(at, ground.elevation_at(at) - depth[:, None]), soil, rock, depth, names.tolist()
        )
    if (level := water_depths(results, x)) is not None:
        yield tests.by_water_level(vp, depth[:, None] >= level, depth)


def _shear_samplers(results: Results) -> Iterator[Sampler]:
    """Vs from S picks and from surface waves, where those are up to date."""
    shear = results_of_wave(results, shear=True)
    if shear and shear.section and shear.arrivals and shear.section.method != OUT_OF_DATE:
        yield layered_sampler(shear.section.model, depth_of_investigation(shear.section, shear.arrivals))
    soundings = results.project.surface_waves.soundings
    if soundings and results.arrivals and not has_moved(results.project):
        ground = results.arrivals.ground
        yield lambda x, elevation: vs_along(soundings, x, ground.elevation_at(x) - elevation)


def _logged(holes: Boreholes, names: list[str], depth: Floats, kind: str) -> Bools:
    """Whether each borehole (column) has this kind of stratum at each depth (row)."""
    found = np.zeros((len(depth), len(names)), bool)
    for name, top, base, words in zip(holes.name, holes.top, holes.base, holes.description, strict=True):
        below = holes.top[(holes.name == name) & (holes.top > top)].min(initial=np.inf)
        last = np.fmin(base, below) if np.isfinite(np.fmin(base, below)) or kind == ROCK else top
        found[:, names.index(name)] |= (depth >= top) & (depth < last) & (kind_of_stratum(str(words)) == kind)
    return found
