"""The damped Gauss-Newton step, on Rosenbrock's function, whose only minimum is 0 at (1, 1)."""

import numpy as np
import pytest

from mintrop.numerics.gauss_newton import damped_step


class Rosenbrock:
    """100 (y - x**2)**2 + (1 - x)**2, linearised about a point."""

    least_damping = 1.0

    def __init__(self, point):
        self.point = np.array(point, float)
        x, y = self.point
        self.residual = np.array([10 * (y - x**2), 1 - x])
        self.jacobian = np.array([[-20 * x, 10], [-1, 0]])
        self.cost = self.residual @ self.residual

    def step(self, damping):
        normal = self.jacobian.T @ self.jacobian + damping * np.eye(2)
        step = np.linalg.solve(normal, -self.jacobian.T @ self.residual)
        return step, self.cost - np.sum((self.residual + self.jacobian @ step) ** 2)

    def trial(self, step):
        moved = Rosenbrock(self.point + step)
        return moved, moved.cost


def test_every_step_lowers_the_objective_until_the_minimum_is_reached():
    problem = Rosenbrock([-1.2, 1.0])
    damping = 0.0
    for _ in range(50):
        outcome = damped_step(problem, damping)
        damping = outcome.damping
        if outcome.state:
            assert outcome.fall == problem.cost - outcome.state.cost > 0
            problem = outcome.state
    assert problem.point == pytest.approx([1, 1], abs=1e-8)


def test_a_step_that_overshoots_is_damped_and_a_good_one_lowers_the_damping():
    start = Rosenbrock([-1.2, 1.0])
    assert start.trial(start.step(0.0)[0])[1] > start.cost
    outcome = damped_step(start, 0.0)
    assert outcome.state.cost < start.cost
    assert outcome.damping > 0
    assert damped_step(start, 1000.0).damping < 1000.0


def test_no_step_is_taken_at_the_minimum_or_for_a_gain_within_the_tolerance():
    assert damped_step(Rosenbrock([1.0, 1.0]), 2.0) == (None, 0.0, 2.0)
    near = Rosenbrock([1.001, 1.002])
    assert damped_step(near, 0.0, tolerance=1e-3).state is None
    assert damped_step(near, 0.0).state.cost < near.cost
