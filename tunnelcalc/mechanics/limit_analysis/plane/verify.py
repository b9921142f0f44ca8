"""The separate checks of 3D, with what plane strain adds: the far ground, the jumps and the beam.

They share nothing with the programs' matrices. Along the beam, each field is sampled, and differentiated
through a plain power series.
"""

import numpy as np
from numpy.polynomial.polynomial import polyder, polyfit, polyval

from tunnelcalc.mechanics.arrays import Array
from tunnelcalc.mechanics.limit_analysis import polynomials, verify
from tunnelcalc.mechanics.limit_analysis.model import STRESS_DEGREE, StressField, VelocityField
from tunnelcalc.mechanics.limit_analysis.plane import tube
from tunnelcalc.mechanics.limit_analysis.plane.model import Beam, PlaneModel
from tunnelcalc.mechanics.limit_analysis.verify import FlowWork, on_facets

PLACES, WEIGHTS = verify.FACET_PLACES[2], verify.FACET_WEIGHTS[2]
CLOSELY = np.linspace(0, 1, 17)  # on an edge of the beam, whose yield is checked against the true curve
NO_JUMP = 1e-12  # of the greatest speed; a smaller jump is a rounding error, and is priced as a leak


def _beam_loads(model: PlaneModel, beam: Beam, forces: Array) -> tuple[Array, float]:
    """The force that the beam puts on the ground at each place, and the residual of its own conditions."""
    lengths = model.mesh.areas[beam.edges]
    shapes = polynomials.basis(forces.shape[2] - 1, np.column_stack([1 - CLOSELY, CLOSELY]))
    axial, moment = (polyfit(CLOSELY, shapes @ (own - own[:, :1]).T, forces.shape[2] - 1) for own in forces)
    loads = np.stack(
        [polyder(axial, 1) / lengths, np.pad(polyder(moment, 2) / lengths**2, ((0, 1), (0, 0)))], axis=-1
    )
    places = np.where(beam.is_forward(model.mesh), PLACES[:, 1], PLACES[:, 0])
    n, m, v = values = np.array([*(forces @ shapes.T), polyval(CLOSELY, polyder(moment) / lengths)])
    left = np.cos(np.pi / 2 * np.minimum(np.abs(n) / beam.axial, 1)) if beam.axial else 1.0
    residuals = [np.abs(n) - beam.axial, np.abs(m) - beam.moment * left, np.abs(v) - beam.shear]
    residuals += [np.abs(values[:, 1:, 0] - values[:, :-1, -1]), np.abs(n[0, :1]) * beam.slides]
    for at, end in zip((0, -1), beam.ends, strict=True):
        residuals.append(np.abs(values[{"free": [0, 1, 2], "pinned": [1], "clamped": []}[end], at, at]))
    worst = np.max([part.max(initial=0.0) for part in residuals])
    return polyval(places[..., None], loads[:, :, None], tensor=False) @ beam.axes, float(worst)


def _far_excess(model: PlaneModel, field: StressField) -> float:
    """The breach of yield in the ground beyond the domain. The check of the mirrors finds any shear."""
    if model.beyond is None:
        return 0.0
    mesh, (edges, slopes, limits) = model.mesh, model.beyond
    stress = on_facets(mesh, field.stress.reshape(len(mesh), -1, 4), STRESS_DEGREE, 0)[edges]
    stress = np.linalg.pinv(polynomials.basis(STRESS_DEGREE, PLACES)) @ stress
    normal = np.einsum(
        "ei,epij,ej->ep", mesh.normals[edges], stress.reshape(len(edges), -1, 2, 2), mesh.normals[edges]
    )
    return float((np.maximum(normal, 0) - slopes[:, None] * np.minimum(normal, 0) - limits).max())


def stress_residual(model: PlaneModel, field: StressField) -> float:
    carried, own = np.zeros((len(model.mesh.facets), len(PLACES), 2)), 0.0
    if model.beam:
        carried[model.beam.edges], own = _beam_loads(model, model.beam, field.moment)
    return float(np.max([verify.stress_residual(model, field, carried), own, _far_excess(model, field)]))


def _hull(series: Array) -> Array:
    """(coefficient, edge, piece): a quadratic's Bernstein coefficients on short pieces of each edge.

    A convex function's mean over these is no less than its mean along the edge.
    """
    values = polyval(CLOSELY, series)
    first, middle, last = values[:, :-2:2], values[:, 1::2], values[:, 2::2]
    return np.array([first, 2 * middle - (first + last) / 2, last])


def beam_dissipation(model: PlaneModel, beam: Beam, flow: VelocityField) -> tuple[Array, float]:
    """In each edge, on the tube's true yield surface and with its share of the hinges.

    With it, the most that the beam breaks apart at a node, or that a held end moves where it may not.
    """
    mesh, lengths = model.mesh, model.mesh.areas[beam.edges]
    velocity = on_facets(mesh, flow.velocity, flow.degree, 0)[beam.edges] @ beam.axes.T
    along, across = (
        np.where(beam.is_forward(mesh).T, *(polyfit(places, own, flow.degree) for places in PLACES.T[::-1]))
        for own in velocity.T
    )
    rates = beam.axial * polyder(along) / lengths, beam.moment * polyder(across, 2) / lengths**2
    amounts = lengths * tube.dissipation(*map(_hull, rates)).mean(axis=(0, 2))
    slopes = polyval([0, 1], polyder(across) / lengths).ravel()
    outer = [0.0 if end == "clamped" else slopes[at] for end, at in zip(beam.ends, (0, -1), strict=True)]
    hinges = beam.moment * np.abs(np.diff([outer[0], *slopes, outer[1]])[::2])
    shares = np.r_[1, np.full(len(hinges) - 2, 0.5), 1] * hinges
    ends = np.array([polyval([0, 1], own) for own in (along, across)])
    held = [
        ends[int(at == 0 and beam.slides) :, at, at]
        for end, at in zip(beam.ends, (0, -1), strict=True)
        if end != "free"
    ]
    slip = np.abs(np.concatenate([(ends[:, 1:, 0] - ends[:, :-1, 1]).ravel(), *held])).max(initial=0.0)
    return amounts + shares[:-1] + shares[1:], float(slip)


def flow_work(model: PlaneModel, flow: VelocityField) -> FlowWork:
    """What a jump or the beam dissipates is counted in the cells on its two sides."""
    mesh, beam = model.mesh, model.beam
    first, second = (on_facets(mesh, flow.velocity, flow.degree, owner) for owner in (0, 1))
    jump = second * ~mesh.is_boundary[:, None, None] - first
    jump[model.loaded] = jump[beam.edges if beam else []] = 0.0
    bands = np.flatnonzero(np.abs(jump).max(axis=(1, 2)) > NO_JUMP * np.abs(flow.velocity).max())
    work, shapes = verify.flow_work(model, flow, bands), polynomials.basis(flow.degree, PLACES)
    gradient = (np.linalg.pinv(shapes) @ jump[bands])[..., None] * mesh.normals[bands, None, None]
    each = np.broadcast_to(np.eye(len(model.lattice)), (len(mesh), *2 * [len(model.lattice)]))
    means = (flow.degree + 1) * (shapes.T * WEIGHTS) @ on_facets(mesh, each, STRESS_DEGREE, 0)[bands]
    ground, bolts, breach = mesh.areas[bands] * verify.dissipation(
        model, mesh.owners[bands, 0], means, gradient
    )
    dissipation, in_bolts, slip = work.dissipation.copy(), work.bolts.copy(), 0.0
    np.add.at(dissipation, mesh.owners[bands], (ground + bolts)[:, None] / 2)
    np.add.at(in_bolts, mesh.owners[bands], bolts[:, None] / 2)
    if beam:
        amounts, slip = beam_dissipation(model, beam, flow)
        np.add.at(dissipation, mesh.owners[beam.edges], amounts[:, None] / 2)
    residual = work.residual + float(breach.sum() + slip) / work.passing
    return work._replace(residual=residual, dissipation=dissipation, bolts=in_bolts)
