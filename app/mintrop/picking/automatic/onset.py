"""Where a swing leaves the trace's former level."""

import numpy as np

from mintrop.survey.arrays import Floats, Ints, Samples
from mintrop.survey.kernels import kernel


@kernel
def swing_starts(traces: Samples, near: Ints, rise: float, base: int) -> Floats:
    """The sample at which each upward swing that begins about `near` has made the share `rise` of its height."""
    starts = near.astype(np.float64)
    last = traces.shape[1] - 1
    for row in range(len(traces)):
        trace, j = traces[row], near[row]
        top = min(j + 3, last)
        while top < min(j + 12, last) and trace[top + 1] > trace[top]:
            top += 1
        level = trace[max(j - base, 0)]
        for k in range(max(j - base, 0), j + 1):
            level = min(level, trace[k])
        if trace[top] <= level:
            continue
        level += rise * (trace[top] - level)
        while trace[top] > level:
            top -= 1
        starts[row] = top + (level - trace[top]) / (trace[top + 1] - trace[top])
    return starts
