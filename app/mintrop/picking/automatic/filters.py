"""Running filters across traces and along them."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from mintrop.numerics.arrays import Floats, Samples


def median_across(values: Floats, count: int) -> Floats:
    """The median over `count` traces around each. The end values stand for those beyond."""
    return scipy.ndimage.median_filter(values, count, mode="nearest")


def sum_across(values: Floats, weights: ArrayLike) -> Floats:
    """The weighted sum over the traces around each, as far as there are any."""
    return scipy.ndimage.correlate1d(values, np.asarray(weights, float), axis=0, mode="constant")


def mean_across(values: Floats, weights: ArrayLike) -> Floats:
    """The weighted mean of one value per trace over the traces around each."""
    return sum_across(values, weights) / sum_across(np.ones(len(values)), weights)


def maximum_along(traces: Floats, before: int, after: int) -> Floats:
    """The largest value from `before` columns ahead of each to `after` columns past it."""
    count = before + after + 1
    return scipy.ndimage.maximum_filter1d(traces, count, origin=before - count // 2)


def gaussian_along(traces: Floats | Samples, width: float) -> Floats:
    """Each trace's Gaussian means, with a standard deviation of `width` columns."""
    return scipy.ndimage.gaussian_filter1d(traces, width, output=float, mode="nearest")
