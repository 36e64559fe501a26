"""The Gaussian posterior of a linearised problem, the hyperparameters that it makes most probable, and its evidence."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mintrop.layered.inversion.prior_terms import PriorTerm
from mintrop.layered.inversion.unknowns import Key, Linear, Unknowns, stacked
from mintrop.numerics.arrays import Floats
from mintrop.numerics.banded import Factor, Pattern, Sparse


@dataclass(frozen=True, eq=False)
class Hyperparameters:
    """What is estimated beside the model.

    `noise` is the scale of the picks' noise in units of their errors. By the key of a term of the prior, `deviations`
    has its standard deviation and `weights` the Student's t weight of each of its equations.
    """

    noise: float = 1.0
    deviations: Mapping[Key, float] = field(default_factory=dict)
    weights: Mapping[Key, Floats] = field(default_factory=dict)

    def deviation(self, term: PriorTerm) -> float:
        """The standard deviation of a term."""
        return self.deviations.get(term.key, term.median)

    def weight(self, term: PriorTerm) -> Floats:
        """The weight of each of its equations."""
        return self.weights[term.key] if term.key in self.weights else np.ones(len(term.rows))


class _Rows:
    """Short equations, and their places in a pattern."""

    def __init__(self, pattern: Pattern, parts: Sequence[Linear]) -> None:
        self.pattern = pattern
        self.count = sum(map(len, parts))
        rows = []
        ones = []
        others = []
        products = []
        first = 0
        for part in parts:
            width = part.column.shape[1]
            rows.append(np.repeat(np.arange(first, first + len(part)), width**2))
            ones.append(np.repeat(part.column, width, axis=1).ravel())
            others.append(np.tile(part.column, width).ravel())
            products.append((part.factor[:, :, None] * part.factor[:, None]).ravel())
            first += len(part)
        one, other = np.concatenate(ones), np.concatenate(others)
        self._row = np.concatenate(rows)
        self._product = np.concatenate(products)
        self._slot = pattern.slots(one, other)
        self._diagonal = one == other

    def gram(self, precision: Floats) -> Floats:
        return self.pattern.summed(self._slot, precision[self._row] * self._product, self._diagonal)

    def variances(self, factor: Factor) -> Floats:
        return np.bincount(self._row, factor.inverse[self._slot] * self._product, self.count).clip(0)


class LinearisedProblem:
    """The linearised problem: `design @ step = residual` for the picks, each with a robust `weight`; the same for the
    `depths`; and the terms of the prior about the `vector` of the unknowns."""

    def __init__(
        self,
        unknowns: Unknowns,
        vector: Floats,
        picks: tuple[Sparse, Floats, Floats],
        depths: tuple[Linear, Floats],
        terms: Sequence[PriorTerm],
    ) -> None:
        self.design, self.residual, self.weight = picks
        self.terms = terms
        ends = np.cumsum([len(term.rows) for term in terms])
        self.slices = [slice(end - len(term.rows), end) for term, end in zip(terms, ends, strict=True)]
        self.prior_matrix = stacked([term.rows for term in terms]).matrix(unknowns.size)
        self.departure = np.concatenate([term.rows(vector) - term.mean for term in terms])
        self.depth_rows, self.depth_residual = depths
        depth_matrix = self.depth_rows.matrix(unknowns.size)
        self.pattern = Pattern(
            unknowns.position, [self.design, self.prior_matrix, *[depth_matrix] * bool(len(self.depth_rows))]
        )
        self.prior = _Rows(self.pattern, [term.rows for term in terms])
        self.prior_alone = _Rows(Pattern(unknowns.position, [self.prior_matrix]), [term.rows for term in terms])
        self.pick_gram = self.pattern.gram(self.design, self.weight)
        self.pick_pull = self.design.T @ (self.weight * self.residual)
        self.depths = _Rows(self.pattern, [self.depth_rows])
        self.depth_gram = self.depths.gram(np.ones(len(self.depth_rows))) if len(self.depth_rows) else 0.0
        self.depth_pull = depth_matrix.T @ self.depth_residual


class Posterior:
    """The Gaussian that the equations give the unknowns (Tarantola, 2005). `step` leads to its mean."""

    def __init__(self, equations: LinearisedProblem, hyperparameters: Hyperparameters) -> None:
        self.equations = equations
        self.hyperparameters = own = hyperparameters
        self.precision = np.concatenate([own.weight(term) / own.deviation(term) ** 2 for term in equations.terms])
        self._prior = equations.prior.gram(self.precision)
        self._normal = equations.pick_gram / own.noise**2 + equations.depth_gram + self._prior
        self.factor = Factor(equations.pattern, self._normal)
        self.pull = equations.pick_pull / own.noise**2 + equations.depth_pull
        self.pull -= (self.precision * equations.departure) @ equations.prior_matrix
        self.step = self.factor.solve(self.pull)

    def damped(self, damping: float, restrained: Linear) -> Floats:
        """The step if it must also stay within the prior's covariance, divided by the `damping`.

        The `restrained` functions of it are drawn to zero, each with a standard deviation of 1.
        """
        factor = self.factor if damping < 0.3 else Factor(self.equations.pattern, self._normal + damping * self._prior)
        rows = restrained.matrix(len(self.pull)).toarray()
        step, response = np.split(factor.solve(np.column_stack([self.pull, rows.T])), [1], axis=1)
        return (step - response @ np.linalg.solve(rows @ response + np.eye(len(rows)), rows @ step))[:, 0]

    def fall(self, step: Floats) -> float:
        """By how much a step lowers the linearised objective."""
        equations = self.equations
        curved = equations.weight @ (equations.design @ step) ** 2 / self.hyperparameters.noise**2
        curved += self.precision @ (equations.prior_matrix @ step) ** 2 + (equations.depth_rows(step) ** 2).sum()
        return float(2 * step @ self.pull - curved)

    @cached_property
    def _prior_factor(self) -> Factor:
        alone = self.equations.prior_alone
        return Factor(alone.pattern, alone.gram(self.precision))

    def reestimated(self, least_noise: float) -> Hyperparameters:
        """The hyperparameters that this solution makes most probable (MacKay, 1992; Wood and Fasiolo, 2017)."""
        equations = self.equations
        old = self.hyperparameters
        squares = (equations.departure + equations.prior_matrix @ self.step) ** 2
        variances = equations.prior.variances(self.factor)
        decided = self.precision * (equations.prior_alone.variances(self._prior_factor) - variances)
        deviations = {}
        weights = {}
        for term, rows in zip(equations.terms, equations.slices, strict=True):
            if term.spread:
                seen = old.weight(term) @ squares[rows]
                deviations[term.key] = new = _most_probable(term, old.deviation(term), seen, decided[rows].sum())
                if np.isfinite(term.freedom):
                    expected = squares[rows] / new**2 + (1 - decided[rows].clip(0, 1)) / old.weight(term)
                    weights[term.key] = (term.freedom + 1) / (term.freedom + expected)
        left = equations.residual - equations.design @ self.step
        freedom = max(len(left) - decided.sum(), 0)
        noise = np.sqrt((equations.weight @ left**2 + 2) / (freedom + 2))
        return Hyperparameters(max(float(noise), least_noise), deviations, weights)

    @cached_property
    def complexity(self) -> float:
        """Minus twice the logarithm of Occam's factor: what the model pays for its unknowns and hyperparameters."""
        own = self.hyperparameters
        cost = self.factor.log_determinant - self._prior_factor.log_determinant
        for term in self.equations.terms:
            if term.spread:
                cost += (np.log(own.deviation(term) / term.median) / term.spread) ** 2
            if np.isfinite(term.freedom):
                cost += term.freedom * (own.weight(term) - np.log(own.weight(term)) - 1).sum()
        return float(cost)

    def draws(self, count: int) -> Floats:
        """So many departures from the mean, a row each. They are solutions for random data, and the same each time."""
        equations = self.equations
        parts = (
            (equations.design, equations.weight / self.hyperparameters.noise**2),
            (equations.prior_matrix, self.precision),
            (equations.depth_rows.matrix(len(self.pull)), np.ones(len(equations.depth_rows))),
        )
        random = np.random.default_rng(0)
        pulls = (rows.T @ (np.sqrt(weight) * random.normal(size=(count, len(weight)))).T for rows, weight in parts)
        return self.factor.solve(sum(pulls, np.zeros(1))).T

    def variances(self, rows: Linear) -> Floats:
        """The variance of each of these functions, whose unknowns must be neighbours."""
        return self.factor.variances(rows.column, rows.factor)


def _most_probable(term: PriorTerm, old: float, squares: float, count: float) -> float:
    """The s that minimises squares / s**2 + 2 * count * ln(s) + (ln(s / median) / spread)**2, within 3 times `old`."""
    candidates = old * 3.0 ** np.linspace(-1, 1, 201)
    logs = np.log(candidates / term.median)
    slope = max(count, 0.0) + logs / term.spread**2 - squares / candidates**2
    return min(float(np.interp(0.0, slope, candidates)), term.median * float(np.exp(2 * term.spread)))
