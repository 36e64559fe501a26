"""First arrivals through a layered model: head waves, direct and diving waves, and diffractions alike."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mintrop.layered.model.layers import LayeredModel
from mintrop.layered.rays.bending import ON, ZONE, X, Z, rays_to
from mintrop.layered.rays.curving import curved_rays_to
from mintrop.layered.rays.graph import LANES, branches_from, build_graph
from mintrop.layered.rays.mesh import build_mesh, medium_of
from mintrop.numerics.arrays import Bools, Floats, Ints
from mintrop.numerics.kernels import CORES, on_all_cores
from mintrop.survey.arrivals import Arrivals
from mintrop.survey.picks import Picks, spacing

SHARED_ABOVE = 100
"""With more rays than this, the shots are shared among the cores."""


@dataclass(frozen=True, eq=False)
class Rays:
    """A time and a path for each pick.

    `layer` is the deepest layer that a ray enters, from 1. The other arrays have an entry per point, with the points
    of a ray together: `ray` is its pick, `zone` is that of the leg which ends there (counting the zones of all layers
    from 0; -1 at a ray's first point) and `on` is the interface it lies on, as in `bending`.
    """

    time: Floats
    layer: Ints
    ray: Ints
    x: Floats
    z: Floats
    zone: Ints
    on: Ints

    def legs(self, chosen: Bools) -> Floats:
        """The distinct straight legs of the chosen rays, as rows of x and z at one end and at the other."""
        ends = np.flatnonzero((self.zone >= 0) & chosen[self.ray])
        before, after = (np.rint(100 * self.x[at]) + np.pi * np.rint(100 * self.z[at]) for at in (ends - 1, ends))
        keys = before + 1e3 * np.sqrt(2) * after
        order = np.argsort(keys)
        ends = ends[order[np.diff(keys[order], prepend=np.nan) != 0]]
        return np.column_stack([self.x[ends - 1], self.z[ends - 1], self.x[ends], self.z[ends]])


class _Batch(NamedTuple):
    """Neighbouring sources that are traced together: their picks, and each pick's source among them and its target."""

    sources: Ints
    picks: Ints
    lanes: Ints
    targets: Ints
    left: float
    right: float


class _Ends(NamedTuple):
    """The places at which rays end, the longest offset, and a spacing of nodes at which bending finds the true ray."""

    x: Floats
    depth: Floats
    offset: float
    step: float
    batches: list[_Batch]


@lru_cache(4)  # the same picks are traced through model after model
def _ends(picks: Picks) -> _Ends:
    x = np.r_[picks.shot_x, picks.receiver_x]
    depth = np.r_[picks.shot_depth, np.zeros(len(picks))]
    places, place = np.unique(x + 1j * depth, return_inverse=True)
    sources, targets = np.split(place, 2)
    if len(np.unique(targets)) < len(np.unique(sources)) and not depth.any():
        sources, targets = targets, sources
    order = np.argsort(sources, kind="stable")
    distinct = np.unique(sources)
    batches = []
    cores = CORES if len(picks) > SHARED_ABOVE else 1
    for own in np.array_split(distinct, min(cores * -(-len(distinct) // (cores * LANES)), len(distinct))):
        rows = order[slice(*np.searchsorted(sources[order], [own[0], own[-1] + 1]))]
        reach = places.real[np.r_[own, targets[rows]]]
        batches.append(_Batch(own, rows, np.searchsorted(own, sources[rows]), targets[rows], reach.min(), reach.max()))
    stations = min(spacing(side) if np.ptp(side) else np.inf for side in (picks.shot_x, picks.receiver_x))
    step = max(min(stations, np.ptp(x) / 120), np.ptp(x) / 4000, 0.01)
    return _Ends(places.real, places.imag, float(abs(picks.offset).max()), float(step), batches)


def node_spacing(picks: Picks) -> float:
    """The usual `step` for these picks."""
    return _ends(picks).step


def detour(depth: float, step: float) -> float:
    """No first arrival goes further than this out of its way, over a last refractor at most this deep."""
    return 2 * depth + 2 * step


def trace(model: LayeredModel, picks: Picks, *, layers: Ints | None = None, step: float | None = None) -> Rays:
    """Trace from the shot to the receiver of each pick. Receivers are on the model's ground, shots at their depth.

    Each time is the least of t = integral of dl / V over all paths (Fermat's principle), in seconds. A shortest-path
    search finds the layers that a ray crosses (Moser, 1991), and bending then finds its path (Um and Thurber, 1987).

    Parameters
    ----------
    model
        Layers with elevations in metres and velocities in m/s.
    picks
        The positions of the shots and receivers, in metres. Their times are not used.
    layers
        Where positive, the layer that the ray must reach and not pass, even if it is then not the first.
    step
        The spacing of the graph's nodes, in metres.
    """
    ends, count = _ends(picks), len(picks)
    step = step or ends.step
    mesh, nodes = build_mesh(model, ends.x, ends.depth, step, ends.offset)
    graph = build_graph(mesh)
    medium = None if model.uniform else medium_of(model, mesh, ends.offset)
    aside = detour(float((mesh.z[0] - mesh.z[-1]).max()), step)
    wanted = np.full(count, -1) if layers is None else layers - 1
    margin = 0.4 * step * mesh.slowness.max()

    def from_sources(batch: _Batch) -> tuple[Floats, Ints, Floats]:
        branches = branches_from(mesh, graph, nodes[batch.sources], batch.left - aside, batch.right + aside)
        rays = batch.lanes, nodes[batch.targets], wanted[batch.picks], margin
        return rays_to(mesh, branches, *rays) if medium is None else curved_rays_to(mesh, medium, branches, *rays)

    results = on_all_cores(from_sources, ends.batches)
    order = np.concatenate([each.picks for each in ends.batches])
    times, sizes, points = (np.concatenate(part) for part in zip(*results, strict=True))
    zone = points[:, ZONE].astype(np.int64)
    deepest = np.maximum.reduceat(mesh.zone_layer[zone.clip(0)], np.cumsum(sizes) - sizes) + 1
    back = np.argsort(order)
    on = points[:, ON].astype(np.int64)
    return Rays(times[back], deepest[back], np.repeat(order, sizes), points[:, X], points[:, Z], zone, on)


def traced(model: LayeredModel, arrivals: Arrivals) -> Rays:
    """First arrivals, but through the layer that the user gave a pick."""
    return trace(model, arrivals.picks, layers=np.minimum(arrivals.picks.layer, len(model.layers)))


def rms(residuals: Floats) -> float:
    """Root mean square."""
    return float(np.sqrt(np.mean(residuals**2)))
