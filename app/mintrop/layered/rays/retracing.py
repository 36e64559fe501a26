"""Traces again only the rays that a change of the refractors can touch."""

from dataclasses import fields, replace

import numpy as np

from mintrop.layered.model.layers import Layer, LayeredModel
from mintrop.layered.rays.tracing import Rays, detour, node_spacing, trace, traced
from mintrop.survey.arrivals import Arrivals

WORTH_IT = 0.5
"""With more than this share of the rays touched, it is quicker to trace them all."""


def retraced(model: LayeredModel, arrivals: Arrivals, before: LayeredModel, rays: Rays) -> Rays:
    """The rays through `model`, given those of the same arrivals through the model `before` it."""
    if (changed := _changed_stretch(model, before)) is None:
        return traced(model, arrivals)
    picks = arrivals.picks
    step = node_spacing(arrivals.picks)
    aside = detour(max(float(each.depths(arrivals.nodes).max()) for each in (model, before)), step)
    middle = picks.shot_x + picks.offset / 2
    reach = abs(picks.offset) / 2 + aside
    touched = (middle + reach >= changed[0]) & (middle - reach <= changed[1])
    if not 0 < touched.mean() <= WORTH_IT:
        return traced(model, arrivals)
    rows = np.flatnonzero(touched)
    time = rays.time.copy()
    layer = rays.layer.copy()
    kept = ~touched[rays.ray]
    new = trace(model, picks.take(rows), layers=np.minimum(picks.layer[rows], len(model.layers)), step=step)
    time[rows] = new.time
    layer[rows] = new.layer
    new = replace(new, ray=rows[new.ray])
    names = ("ray", "x", "z", "zone", "on")
    return Rays(time, layer, *(np.concatenate([getattr(rays, name)[kept], getattr(new, name)]) for name in names))


def _changed_stretch(model: LayeredModel, before: LayeredModel) -> tuple[float, float] | None:
    """The least and the greatest x at which a top has moved. None if none has, or if more has changed than tops."""
    others = [field.name for field in fields(Layer) if field.name != "top"]
    if len(model.layers) != len(before.layers):
        return None
    low, high = np.inf, -np.inf
    for new, old in zip(model.layers, before.layers, strict=True):
        if any(getattr(new, name) != getattr(old, name) for name in others):
            return None
        if new.top is not old.top:
            x = np.concatenate([[-np.inf], np.sort(np.append(new.top.ramp_x, old.top.ramp_x)), [np.inf]])
            if len(moved := np.flatnonzero(abs(new.top.at(x[1:-1]) - old.top.at(x[1:-1])) > 1e-9)):
                low = min(low, x[moved[0]])
                high = max(high, x[moved[-1] + 2])
    return (low, high) if low < high else None
