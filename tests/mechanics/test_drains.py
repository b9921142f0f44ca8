"""Drains in the seepage solver, against exact line sinks and a plain finite-volume grid."""

import math
from dataclasses import replace
from functools import reduce

import numpy as np
import pytest
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import cg

from tunnelcalc.mechanics.seepage.site import Aquifer, Drain, SeepageSite
from tunnelcalc.mechanics.seepage.solution import solve_seepage

pytestmark = pytest.mark.slow
SQUARE = ((4.0, 0.0), (-4.0, 0.0), (-4.0, -8.0), (4.0, -8.0))
SITE = SeepageSite(8, 0, SQUARE, (Aquifer(15, 1.0),), 15, 10, 1000, 1000)


def endless(y, layers):
    """A drain so long that its middle is in plane flow, and its inflow per metre there."""
    seepage = solve_seepage(replace(SITE, layers=layers, reach=3000, drains=(Drain(0, y, 2000, 0.05),)))
    (peak,) = seepage.peaks
    return seepage, 2 * math.pi * np.interp(1000, peak.z, peak.slopes)


def test_a_line_sink_under_a_level_water_table():
    """With its image: q = 2 pi k h / acosh(h / r), and s = q ln(r' / r) / (2 pi k)."""
    seepage, inflow = endless(-4, SITE.layers)
    exact = 2 * math.pi * 19 / math.acosh(19 / 0.05)
    assert inflow == pytest.approx(exact, rel=0.01)
    assert seepage.drain_inflow == pytest.approx(2000 * exact, rel=0.02)  # the two ends add a little
    x = np.array([0.05, 0.1, 0.3, 1, 3, 12])
    drawdown = 10 * exact / (2 * math.pi) * np.log(np.hypot(x, 38) / x)
    assert seepage.drawdown(x, 0 * x - 4, 0 * x + 1000) == pytest.approx(drawdown, rel=0.01)


def test_a_line_sink_just_over_tight_ground():
    """The images in the two levels sum to cosh and cos, as in a strip of twice the depth t."""
    gap, depth = 0.3, 19.3
    _, inflow = endless(-4, (Aquifer(15, 1.0), Aquifer(15 - depth, 0.0)))
    resistance = -math.log(math.tan(math.pi * 0.05 / (4 * depth)) * math.tan(math.pi * gap / (2 * depth)))
    assert inflow == pytest.approx(2 * math.pi * 19 / resistance, rel=0.01)


def finite_volumes(permeability, length):
    """Half of a square heading, with water 6 m over it and a tight base 3 m under it.

    A node among square cells of 0.5 m is a drain of 0.2 m (Peaceman 1978).
    """
    edge, out = (
        np.array([0.22, 0.08, 0.02, 0.004, 0]),
        np.array([0.004, 0.02, 0.08, 0.22, 0.5, 0.9, 1.4, 2.1, 3]),
    )
    far = np.r_[out, 4.3, 6, 8.5, 12, 17, 25, 40]
    x = np.r_[np.arange(0, 3.6, 0.5), 4 - edge, 4 + far]
    y = np.r_[out, 4.3, 6, -edge, -np.arange(0.5, 7.6, 0.5), edge - 8, -8 - out]
    z = np.r_[-far, 0, out, 4, length - out[3:], length, length + far[3:]]
    axes = [np.unique(values.round(9)) for values in (x, y, z)]
    sizes = np.meshgrid(*map(np.diff, axes), indexing="ij")
    cx, cy, cz = np.meshgrid(*((a[1:] + a[:-1]) / 2 for a in axes), indexing="ij")
    held = permeability(cy) * ~((cx < 4) & (abs(cy + 4) < 4) & (cz < 0)) * reduce(np.multiply, sizes)
    px, py, pz = (a.ravel() for a in np.meshgrid(*axes, indexing="ij"))
    nodes, matrix = np.arange(len(px)).reshape([len(a) for a in axes]), 0
    for axis in range(3):
        for sides in np.ndindex(2, 2):
            a, b = (
                nodes[tuple(slice(1, None) if s else slice(-1) for s in np.insert(sides, axis, end))].ravel()
                for end in (0, 1)
            )
            w = (held / sizes[axis] ** 2 / 4).ravel()
            matrix += coo_array((np.r_[w, w, -w, -w], (np.r_[a, b, a, b], np.r_[a, b, b, a])), (len(px),) * 2)
    on_face = (pz == 0) & (px <= 4) & (abs(py + 4) <= 4)
    on_drain = (px == 2) & np.isin(py, (-2, -6)) & (pz > 0) & (pz <= length)
    is_far = (px == 44) | (py == 6) | np.isin(pz, (-40, length + 40))
    free, matrix = ~(on_face | on_drain | is_far) & (matrix.diagonal() > 0), matrix.tocsr()
    drawdown = (6 - py) * (on_face | on_drain)
    own = matrix[free][:, free]
    drawdown[free], failed = cg(own, -(matrix @ drawdown)[free], M=diags_array(1 / own.diagonal()))
    assert not failed
    fluxes = 2 * (matrix @ drawdown)
    return (px, py, pz), 10 * drawdown, fluxes[on_face].sum(), fluxes[on_drain].sum()


def test_a_finite_volume_grid_gives_the_same_seepage_in_two_layers():
    (x, y, z), drawdown, face, drained = finite_volumes(lambda y: np.where(y > -4, 1.0, 3.0), 8)
    drains = tuple(Drain(side, level, 8, 0.1) for side in (-2, 2) for level in (-2, -6))
    layers = (Aquifer(6, 1.0), Aquifer(-4, 3.0), Aquifer(-11, 0.0))
    seepage = solve_seepage(
        replace(SITE, layers=layers, water_level=6, reach=48, reach_behind=40, drains=drains)
    )
    assert (seepage.inflow, seepage.drain_inflow) == pytest.approx((face + drained, drained), rel=0.03)
    ahead = (x <= 3.5) & (abs(y + 4) <= 3.5) & (z > 0.5) & (z < 7)
    assert seepage.drawdown(x[ahead], y[ahead], z[ahead]) == pytest.approx(drawdown[ahead], rel=0.03)


def test_a_drain_in_ground_that_is_drained_already_does_not_feed_it():
    """Under a cap, the face empties the top of the gravel, and a hole at a pore pressure of 0 would leak."""
    layers = (Aquifer(15, 1e-3), Aquifer(0, 1.0), Aquifer(-8, 0.0))
    bare = replace(SITE, layers=layers, reach=400, reach_behind=400)
    high, low = Drain(0, -0.5, 16, 0.05), Drain(0, -7, 16, 0.05)
    alone, both = (solve_seepage(replace(bare, drains=drains)) for drains in ((low,), (high, low)))
    assert [peak.drain for peak in both.peaks] == [low]
    assert (both.inflow, both.drain_inflow) == pytest.approx((alone.inflow, alone.drain_inflow), rel=1e-3)
