import numpy as np
import pytest
import scipy

from mintrop.numerics.banded import Factor, Pattern


@pytest.mark.parametrize("count", [40, 700])
def test_a_bordered_band_is_solved_as_the_dense_matrix_is(count):
    rng = np.random.default_rng(count)
    position = np.r_[rng.uniform(0, count, count), [np.nan] * 3]
    linked = ~(abs(rng.uniform(0, count, (3 * count, 1)) - position) > 6)
    design = scipy.sparse.csr_array(np.vstack([rng.normal(size=linked.shape) * linked, np.eye(len(position))]))
    weight = rng.uniform(0.5, 2, design.shape[0])
    dense = (design.toarray().T * weight) @ design.toarray()
    pattern = Pattern(position, [design])
    factor = Factor(pattern, pattern.gram(design, weight))
    inverse = np.linalg.inv(dense)
    side = rng.normal(size=len(dense))
    pairs = np.c_[np.argsort(position)[:-1], np.argsort(position)[1:]]
    apart = inverse.diagonal()[pairs].sum(axis=1) - 2 * inverse[*pairs.T]
    assert (pattern.blocks > 1) == (count > 300) and factor.solve(side) == pytest.approx(inverse @ side)
    assert factor.variances(pairs, np.tile([1.0, -1], (len(pairs), 1))) == pytest.approx(apart)
    assert factor.log_determinant == pytest.approx(np.linalg.slogdet(dense)[1])
