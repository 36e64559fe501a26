"""The best path through a gather: one time per trace, trading evidence against the shape of a travel-time curve."""

import numpy as np

from mintrop.survey.arrays import Floats, Ints
from mintrop.survey.kernels import kernel


@kernel
def best_path(score: Floats, low: Floats, high: Floats, stiffness: Floats) -> Ints:
    """The column in each row that maximises the summed score (Viterbi's algorithm).

    Column j of row i follows any column from `low[i, j]` to `high[i, j]` of the row before for nothing, and
    others at `stiffness[i]` for each column beyond. Both bounds rise with j.
    """
    rows, count = score.shape
    source = np.zeros((rows, count), np.int64)
    total = score[0].copy()
    reach = np.empty(count)
    origin = np.empty(count, np.int64)
    for row in range(1, rows):
        for j in range(count):
            reach[j], origin[j] = total[j], j
            if j and reach[j - 1] - stiffness[row] > reach[j]:
                reach[j], origin[j] = reach[j - 1] - stiffness[row], origin[j - 1]
        for j in range(count - 2, -1, -1):
            if reach[j + 1] - stiffness[row] > reach[j]:
                reach[j], origin[j] = reach[j + 1] - stiffness[row], origin[j + 1]
        for j in range(count):
            left, right = int(np.floor(low[row, j] + 0.5)), int(np.floor(high[row, j] + 0.5))
            best = min(max(left, 0), count - 1)
            for k in range(best + 1, min(right, count - 1) + 1):
                if reach[k] > reach[best]:
                    best = k
            total[j] = score[row, j] + reach[best] - stiffness[row] * max(left - best, best - right, 0)
            source[row, j] = origin[best]
    path = np.zeros(rows, np.int64)
    for j in range(count):
        if total[j] > total[path[-1]]:
            path[-1] = j
    for row in range(rows - 1, 0, -1):
        path[row - 1] = source[row, path[row]]
    return path
