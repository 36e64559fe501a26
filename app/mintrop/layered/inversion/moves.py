"""The changes of a model's structure that are worth a trial. The score alone decides whether one is kept."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mintrop.layered.inversion.fit import LayeredFit, LayeredProblem
from mintrop.layered.inversion.ground import Ground
from mintrop.layered.inversion.prior_terms import rise_prior
from mintrop.layered.inversion.priors import Cover
from mintrop.layered.model.editing import add_contact, add_fault, remove_contact
from mintrop.layered.model.gradient import Gradient
from mintrop.layered.model.layers import Layer
from mintrop.numerics.arrays import Floats

LEAST_CONTRAST = 1.15
"""A smaller lateral change of velocity is left to the smooth variation."""

LEAST_THROW = 0.2
"""A fault is tried where a refractor's depth changes by this share within `RAMP` gaps between stations."""

RAMP = 3

CONTACT_VARIANCE_SHARE = 0.6
"""A contact is tried if it would explain this share of the variance of a layer's variation."""


def graded(ground: Ground, problem: LayeredProblem) -> Ground:
    """The ground with a gradient and a variation in each layer that may have them."""
    priors = problem.priors
    changed: dict[tuple[str, int], Floats | None] = {}
    for index, layer in enumerate(ground.template.layers):
        if problem.uniform or layer.gradient.locked or (index == 0 and priors.cover is Cover.UNIFORM):
            changed["gradient", index] = None
        elif ("gradient", index) not in ground.values:
            changed["gradient", index] = np.log([rise_prior(priors, index, ground.count)[0], priors.gradient_scale[0]])
        if not any(layer.locked_velocities) and ("variation", index) not in ground.values:
            changed["variation", index] = np.zeros(len(ground.grid.variation_x))
    return ground.with_values(changed)


def without_variations(ground: Ground) -> Ground:
    """The ground in which each zone has its mean velocity."""
    for index, layer in enumerate(ground.model.layers):
        if layer.variation:
            ground = _with_zones(ground, index).with_values({("variation", index): None})
    return ground


def uniform_layers(ground: Ground) -> Ground:
    """The ground without any gradient or variation that is free."""
    return without_variations(ground).with_values({key: None for key in ground.values if key[0] == "gradient"})


def other_gradients(fit: LayeredFit) -> Iterator[Ground]:
    """A uniform cover, and above a borehole a layer that is slower at depth. First arrivals alone cannot show that."""
    ground = fit.ground
    free = [index for name, index in ground.values if name == "gradient"]
    if fit.problem.priors.cover is Cover.STIFFENING and 0 in free:
        free.remove(0)
    if 0 in free:
        yield ground.with_values({("gradient", 0): None})
    for index in np.intersect1d(fit.problem.boreholes.index - 1, free).astype(int).tolist():
        falling = replace(ground, template=ground.template.with_layer(index, gradient=Gradient(-0.1)))
        yield falling.with_values({("gradient", index): np.log([0.1, 1.0])})


def breaks(fit: LayeredFit, find_zones: bool) -> Iterator[Ground]:
    """The ground without a weak contact, with a contact where a variation has a step, and with a fault at a ramp."""
    ground = fit.ground
    for index, layer in enumerate(ground.model.layers):
        weak = (abs(np.diff(np.log(layer.velocities))) < np.log(LEAST_CONTRAST)) & np.logical_not(layer.locked_contacts)
        if weak.any():
            template = remove_contact(ground.model, index, int(weak.argmax()))
            yield _with_zones(ground, index, template.layers[index])
    steps = [
        _contacts(ground, index)
        for index in range(ground.count)
        if find_zones and ("variation", index) in ground.values
    ]
    for contrast, index, places in sorted(steps, key=lambda each: -each[0]):
        if contrast > np.log(LEAST_CONTRAST):
            model = ground.model
            for x in places:
                model = add_contact(model, index, x, locked=False)
            yield _with_zones(ground, index, model.layers[index])
    yield from _faults(ground)


def _with_zones(ground: Ground, index: int, zoned: Layer | None = None) -> Ground:
    """The ground in which a layer has the zones of `zoned`, or its own, at their mean velocities throughout."""
    layer = ground.model.layers[index]
    zoned = zoned or layer
    edges = np.r_[ground.grid.variation_x[0], zoned.contacts, ground.grid.variation_x[-1]]
    x = np.linspace(edges[:-1], edges[1:], 12)[1:-1]
    velocity = np.log(layer.velocity_at(x)).mean(axis=0) + ground.profiles[index].sampled
    template = ground.template.with_layer(
        index,
        velocities=zoned.velocities,
        contacts=zoned.contacts,
        locked_velocities=zoned.locked_velocities,
        locked_contacts=zoned.locked_contacts,
    )
    changed = {("velocity", index): velocity, ("contacts", index): np.array(zoned.contacts, float)}
    if layer.variation:
        changed["variation", index] = np.zeros(len(layer.variation))
    return replace(ground, template=template).with_values(changed)


def _contacts(ground: Ground, index: int) -> tuple[float, int, list[float]]:
    """The contrast and the edges of the stretch that best stands out from the rest of a layer's variation."""
    x = ground.grid.variation_x
    values = ground.values["variation", index]
    sums = np.r_[0, np.cumsum(values - values.mean())]
    low, high = np.triu_indices(len(sums), 1)
    low, high = (each[high - low < len(x)] for each in (low, high))
    effective = (high - low) * (len(x) - high + low) / len(x)
    explained = (sums[high] - sums[low]) ** 2 / effective
    best = int(explained.argmax())
    edges = np.array([(x[end - 1] + x[end]) / 2 for end in (low[best], high[best]) if 0 < end < len(x)])
    apart = abs(edges[:, None] - ground.model.layers[index].contacts).min(axis=1, initial=np.inf) > x[1] - x[0]
    sharp = explained[best] > CONTACT_VARIANCE_SHARE * len(x) * values.var()
    return float(np.sqrt(explained[best] / effective[best])) * (sharp and apart.any()), index, edges[apart].tolist()


def _faults(ground: Ground) -> Iterator[Ground]:
    """A fault in place of the steepest ramp, at each of its two likeliest places.

    Waves from a fault's upper edge arrive first over the deep side, so the ramp begins at the fault and lies on that
    side.
    """
    x = ground.grid.arrivals.stations
    gaps = min(RAMP, len(x) // 5)
    if not gaps:
        return
    depths = ground.model.depths(x)[1:]
    level = depths - np.median(np.diff(depths) / np.diff(x), axis=1, keepdims=True) * x
    rise = abs(level[:, gaps:] - level[:, :-gaps])
    least = np.maximum(
        2.5 * np.quantile(rise, 0.6, axis=1), LEAST_THROW * depths.mean(axis=1).clip(ground.grid.arrivals.spacing)
    )
    clear = abs((x[gaps:] + x[:-gaps])[:, None] / 2 - ground.faults).min(axis=1, initial=np.inf)
    height = rise / least[:, None] * (clear > 1.5 * gaps * ground.grid.arrivals.spacing)
    row, first = (int(each) for each in np.unravel_index(height.argmax(), height.shape))
    if height[row, first] <= 1:
        return
    steepest = first + int(abs(np.diff(level[row, first : first + gaps + 1])).argmax())
    for gap in (steepest, steepest - int(np.sign(level[row, steepest + 1] - level[row, steepest]))):
        if 1 <= gap < len(x) - 2:
            yield _stepped(ground, float(x[gap : gap + 2].mean()), x[min(first, gap)], x[max(first + gaps, gap + 1)])


def _stepped(ground: Ground, at: float, left: float, right: float) -> Ground:
    """The ground with a fault, and each refractor at one depth from there to `left`, and at another to `right`."""
    model = add_fault(ground.model, at)
    for index, (near, far) in enumerate(ground.model.depths([left, right])[1:], 1):
        top = model.layers[index].top
        inside = (top.x > left) & (top.x < right)
        elevation = model.ground.at(top.x) - np.where(top.ramp_x < at, near, far)
        model = model.with_layer(index, top=top.put(inside, elevation=elevation[inside]))
    return replace(Ground.of(ground.grid, model, ground.marked), reference=ground.reference)
