"""The pipes of a solution, on the whole section and in m and kN, for figures and files."""

from typing import NamedTuple

import numpy as np

from tunnelcalc.mechanics.arrays import Array
from tunnelcalc.mechanics.limit_analysis.solid.heading import SolidHeading
from tunnelcalc.mechanics.limit_analysis.solid.strips import ALONG, Strip, bernstein
from tunnelcalc.mechanics.limit_analysis.solves import Solved

PIECES = 4  # of each panel, along the pipes


class PipeValues(NamedTuple):
    """Each strip as a row of quadrilaterals. Moments are per metre across the pipes where they start."""

    corners: Array  # (piece, corner, axis): the two at the rear, and then the two at the front, in a ring
    moment: Array  # (piece, corner) [kNm/m], sagging positive; 0 where there is no stress field
    capacity: float  # kNm/m


def _pieces(strip: Strip, moment: Array) -> tuple[Array, Array]:
    steps, t = np.linspace(0, 1, PIECES + 1), np.array([0.0, 1.0, 1.0, 0.0])
    u = np.column_stack([steps[:-1], steps[:-1], steps[1:], steps[1:]])
    z = strip.stations[:-1, None, None] + np.diff(strip.stations)[:, None, None] * u
    values = np.einsum("pji,cj,qci->pqc", moment, bernstein(moment.shape[1] - 1, t), bernstein(ALONG, u))
    return strip.sheet.place(np.broadcast_to(t, z.shape), z).reshape(-1, 4, 3), values.reshape(-1, 4)


def pipe_values(heading: SolidHeading, solved: Solved) -> PipeValues | None:
    """None where the solution has no pipes."""
    pipes, given = solved.model.pipes, heading.site.pipes
    if pipes is None or given is None:
        return None
    panels = sum(len(strip.stations) - 1 for strip in pipes.strips)
    moment = solved.stress.moment if solved.stress else np.zeros((panels, 1, ALONG + 1))
    pieces = (_pieces(*pair) for pair in pipes.by_strip(moment))
    corners, values = (np.concatenate(part) for part in zip(*pieces, strict=True))
    if heading.outline.is_symmetric:
        corners, values = np.vstack([corners, corners * [-1, 1, 1]]), np.vstack([values, values])
    return PipeValues(
        corners * heading.height, values * heading.scale * heading.height**2, given.moment or 0.0
    )
