"""The best path through a gather: one time per trace, trading evidence against the shape of a travel-time curve."""

import numpy as np

from mintrop.numerics.arrays import Floats, Ints
from mintrop.numerics.kernels import kernel


@kernel
def best_path(score: Floats, low: Ints, high: Ints, later: Floats, earlier: Floats) -> Ints:
    """The column in each row that maximises the summed score (Viterbi's algorithm).

    Column j of row i follows any column from `low[i, j]` to `high[i, j]` of the row before for nothing. Each column
    by which it is later than that costs `later[i]`, and each by which it is earlier costs `earlier[i]`.
    Neither bound may fall as j rises.
    """
    rows, count = score.shape
    source = np.empty((rows, count), np.int64)
    total = np.empty(count)
    reach = np.empty(count)
    origin = np.empty(count, np.int64)
    queue = np.empty(count, np.int64)  # the columns within the bounds that may yet be the best, best first
    for j in range(count):
        total[j] = score[0, j]
    for row in range(1, rows):
        for j in range(count):
            reach[j] = total[j]
            origin[j] = j
            if j and reach[j - 1] - later[row] > reach[j]:
                reach[j] = reach[j - 1] - later[row]
                origin[j] = origin[j - 1]
        for j in range(count - 2, -1, -1):
            if reach[j + 1] - earlier[row] > reach[j]:
                reach[j] = reach[j + 1] - earlier[row]
                origin[j] = origin[j + 1]
        head = tail = entered = 0
        for j in range(count):
            left, right = low[row, j], high[row, j]
            while entered <= min(max(right, 0), count - 1):
                while tail > head and reach[queue[tail - 1]] < reach[entered]:
                    tail -= 1
                queue[tail] = entered
                tail = tail + 1
                entered = entered + 1
            while queue[head] < min(left, count - 1):
                head += 1
            best = queue[head]
            beyond = later[row] * max(left - best, 0) + earlier[row] * max(best - right, 0)
            total[j] = score[row, j] + reach[best] - beyond
            source[row, j] = origin[best]
    path = np.empty(rows, np.int64)
    column = 0
    for j in range(count):
        if total[j] > total[column]:
            column = j
    for row in range(rows - 1, -1, -1):
        path[row] = column
        column = source[row, column]
    return path
