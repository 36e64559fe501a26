"""Arguments with which the ray tracer's kernels can be compiled, before there is anything to trace."""

import numpy as np

from mintrop.layered.model.layers import Interface, Layer, LayeredModel
from mintrop.layered.rays.graph import LANES, Branches, Graph
from mintrop.layered.rays.mesh import Medium, Mesh, build_mesh, medium_of
from mintrop.numerics.arrays import Ints


def blank() -> tuple[Mesh, Medium, Branches, Ints]:
    """The mesh and the medium of one layer, and branches and targets of the usual types, but empty."""
    model = LayeredModel((Layer(Interface(np.zeros(1), np.zeros(1)), (1000.0,)),))
    mesh = build_mesh(model, np.arange(2.0), np.zeros(2), 1.0)[0]
    none = np.empty(0, np.int64)
    times = np.empty((1, 0, LANES), np.float32)
    branches = Branches(times, times.astype(np.int32), Graph(none, none, times.ravel(), none))
    return mesh, medium_of(model, mesh, 1.0), branches, none
