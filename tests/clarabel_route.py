"""The lower-bound program as a user would hand it to Clarabel: an independent route to the same pressure.

It shares the rows of equilibrium and of the tractions, but eliminates nothing. It takes one line to a cell.
"""

import clarabel
import numpy as np
from scipy import sparse

from tunnelcalc.mechanics.limit_analysis import lower_bound
from tunnelcalc.mechanics.limit_analysis.model import STRESS_DEGREE

# Clarabel reads a symmetric matrix by the columns of its upper triangle: xx, xy, yy, xz, yz, zz.
ORDERS = {2: np.eye(3)[[0, 2, 1]], 3: np.eye(6)[[0, 5, 1, 4, 3, 2]]}


def clarabel_pressure(model, gap=1e-6):
    """The status and the least pressure.

    The unknowns are the stresses, a lambda to a point, and the pressure.
    """
    mesh, strengths = model.mesh, model.strengths()
    width, size = mesh.dimension, len(ORDERS[mesh.dimension])
    unit = ORDERS[width][:, :width].sum(axis=1, keepdims=True)
    count, order = len(strengths.bolts), np.argsort(strengths.points)
    slopes, limits = strengths.slopes[order], strengths.limits[order]
    conditions = lower_bound.tractions(model, mesh.nodes(STRESS_DEGREE)[1])
    index, side, row, component = np.nonzero(conditions.terms)
    places = (width * index + row, size * conditions.points[index, side] + component)
    shape = (width * len(conditions.points), size * count)
    tractions = sparse.csr_matrix((conditions.terms[index, side, row, component], places), shape)
    given, per_pressure = conditions.loads.reshape(-1, 2).T
    balance = lower_bound.force_matrix(*lower_bound.equilibrium(mesh), mesh.cells.size)
    stress = sparse.kron(sparse.identity(count), ORDERS[width])
    matrix = sparse.bmat(
        [
            [tractions, None, -per_pressure[:, None]],
            [balance, None, None],
            [-stress, sparse.kron(sparse.identity(count), unit), None],  # stress - lambda I
            [stress, -sparse.kron(sparse.diags(slopes), unit), None],  # (k + a lambda) I - stress
        ],
        format="csc",
    )
    matrix.eliminate_zeros()
    constants = np.r_[given, np.zeros(balance.shape[0] + size * count), np.kron(limits, unit[:, 0])]
    cones = [
        clarabel.ZeroConeT(shape[0] + balance.shape[0]),
        *[clarabel.PSDTriangleConeT(width)] * (2 * count),
    ]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.direct_solve_method = False, 1, "faer"
    settings.tol_gap_abs, settings.tol_gap_rel, settings.tol_feas = gap, 0.0, min(gap, 1e-5)
    size = matrix.shape[1]
    cost = np.r_[np.zeros(size - 1), 1.0]
    found = clarabel.DefaultSolver(
        sparse.csc_matrix((size, size)), cost, matrix, constants, cones, settings
    ).solve()
    return str(found.status), found.x[-1]
