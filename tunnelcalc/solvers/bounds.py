"""`bounds`: the heading's collapse pressure, bracketed by finite-element limit analysis in plane strain."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tunnelcalc import extras
from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError, SolverError
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.pipes import capacities, pipe_layout
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.roof import Roof
from tunnelcalc.ground.seepage import seepage_to
from tunnelcalc.ground.squeezing import squeezing
from tunnelcalc.mechanics.limit_analysis.plane.heading import Pipes, PlaneHeading
from tunnelcalc.notices import Notice
from tunnelcalc.results.messages import roof_collapse, span_assumption, span_notices
from tunnelcalc.results.open_face import (
    BOLTS_TERM,
    bolt_notices,
    bolt_results,
    seepage_notices,
    seepage_results,
)
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Balance, Result, Status, Value, drawing_of
from tunnelcalc.rounding import up
from tunnelcalc.searches.blocks import Failure
from tunnelcalc.searches.options import Options
from tunnelcalc.searches.plane import Narrowed, Stop, narrow_site
from tunnelcalc.solvers import brackets
from tunnelcalc.solvers.method import Inputs, Method, ShapeUse, Side, Use
from tunnelcalc.solvers.registry import plane_mechanism, run_method

LEVEL = 0.5  # deg; pipes that rise less are laid level, since the wedge under them could not be meshed
MOVING = 0.05  # of the mean speed through the face: ground that moves faster is in the failure zone


def _pipes(profile: Profile) -> Pipes | None:
    if (umbrella := profile.case.umbrella) is None:
        return None
    strength, layout = capacities(umbrella, profile.factors.steel), pipe_layout(profile.case, umbrella)
    if strength["moment_capacity"] is None:
        raise NotApplicableError("The umbrella is a beam here, so it needs umbrella.moment_capacity. Add it.")
    axial, moment = strength["axial_capacity"] or 0.0, strength["moment_capacity"]
    shear = math.inf if strength["shear_capacity"] is None else strength["shear_capacity"]
    inclination = layout.inclination if umbrella.inclination >= LEVEL else 0.0
    if not (axial or moment):
        return None
    return Pipes(layout.start, layout.length, inclination, axial, moment, shear, umbrella.anchored)


def make_site(load: FaceLoad) -> PlaneHeading:
    load.check_span_holds_water()
    profile, working = load.profile, load.working().overburden
    scale = working.stress(-profile.height) - working.stress(0.0) + profile.face[0].cohesion_at(0.0)
    return PlaneHeading(
        profile.height,
        profile.span,
        load.span_pressure if profile.span else None,
        profile.strata(),
        profile.total_stress(),
        profile.effective_stress(),
        load.variation,
        scale,
        _pipes(profile),
        envelopes=profile.envelopes(),
        bolts=profile.bolts,
        flow=seepage_to(profile, is_plane=True),
    )


def is_proven_by_plane_strain(profile: Profile) -> bool:
    """Plane strain has no walls, holds the floor fixed, and lets no seepage converge on the face.

    A wide heading has no walls to check, but its seepage still depends on a width that is not known.
    """
    return not profile.has_seepage and not (profile.span and profile.case.section.width)


def _closed_form_failure(load: FaceLoad) -> str | None:
    """A proof of `unstable` that needs no mesh, where there is one."""
    profile = load.profile
    if (found := squeezing(load, is_plane=True)) and found.fails:
        return found.message
    if profile.span and load.span_pressure is not None:
        longest = Roof(profile, load.span_pressure).longest_span()
        if profile.span > longest * (1 + 1e-9):
            return roof_collapse(profile.span, longest)
    return None


def failure_zone(found: Narrowed) -> tuple[float, float, float, float]:
    """The left, right, bottom and top [m] of the ground that moves."""
    model, field = found.bracket.model, found.bracket.field
    assert model is not None and field is not None
    speeds = np.hypot(*field.velocity.T).mean(axis=0)
    at_face = speeds[model.mesh.owners[model.loaded[model.share > 0], 0]].mean()
    moving = model.mesh.corners[speeds > MOVING * (speeds.max() if field.is_ray else at_face)].mean(axis=1)
    points = np.r_[moving, 0, -1j, found.site.lining_end] * found.site.height
    return points.real.min(), points.real.max(), points.imag.min(), points.imag.max()


def _notices(load: FaceLoad, found: Narrowed, options: Options) -> Iterator[Notice]:
    profile, case, site = load.profile, load.profile.case, found.site
    if found.stop:
        yield brackets.stop_notice(found.stop, options)
    if is_proven_by_plane_strain(profile):
        yield brackets.proof_notice("in plane strain")
    yield from brackets.span_pressure_notices(case)
    if case.umbrella and site.pipes and site.beam_line:
        ahead, assumed = site.beam_line[1].real * site.height, pipe_layout(case, case.umbrella).assumed
        message = (
            "The umbrella is a continuous plate, bonded to the ground, that yields as a tube does; its mode "
            f"and band are not used. The lining takes {'its' if case.umbrella.anchored else 'none of its'} "
            "axial force."
        )
        yield Notice("umbrella-as-plate", message)
        if assumed:
            message = f"The result holds only while {up(max(ahead, 0))} m of pipe remains ahead of the face."
            yield Notice(
                "lap-assumed", f"{message} Give umbrella.length and umbrella.overlap for the last round."
            )
        if site.pipes.start < site.span * (1 - 1e-9) or ahead <= 0:
            yield Notice(
                "umbrella-short", "The pipes do not reach from the lining to the ground ahead of the face."
            )
        if site.pipes.length * math.sin(site.pipes.inclination) > profile.cover:
            yield Notice("umbrella-short", "The pipes come out of the ground, and are cut at the surface.")
        if case.umbrella.inclination and not site.pipes.inclination:
            yield Notice("umbrella-level", f"Pipes that rise less than {LEVEL} deg are taken as level.")
        if any(bed.cohesion_at(0.0) == 0 for bed in profile.between(0.0, 0.1 * profile.height)):
            yield Notice("running-ground", "Ground with no cohesion can run between the pipes.")
    yield from span_notices(load)
    yield from load.notices()


def _wall_notices(profile: Profile, result: Result) -> Iterator[Notice]:
    if profile.span and profile.case.section.width and result.get(Q.total_pressure) is not None:
        message = (
            "Plane strain does not check the walls or the floor of the unsupported length, so this is no "
            "proof. Prove the heading with --dimension 3."
        )
        yield Notice("plane-walls", message)


def _premises(load: FaceLoad) -> Iterator[str]:
    """The defaults on which a proof stands or falls."""
    case = load.profile.case
    if "face" in span_assumption(case).values():
        yield "the face pressure on the span"
    if case.umbrella and _pipes(load.profile) and pipe_layout(case, case.umbrella).assumed:
        yield "the layout of the pipes"
    if load.is_drained and not load.profile.has_seepage and not case.support.has_medium:
        yield "a closed face whose medium weighs as much as water"


def _balance(found: Narrowed) -> Balance | None:
    flow, site = found.bracket.proof, found.site
    if flow is None:
        return None
    unit = site.scale * site.height
    terms = (
        ("Work of the stress at rest on the face and the span, less the known loads", flow.work * unit),
        (
            "Dissipation, and the weight lifted by dilation",
            -(flow.dissipation.sum() + flow.edges.sum() - flow.bolts.sum()) * unit,
        ),
        (BOLTS_TERM, -flow.bolts.sum() * unit),
        ("Dissipation in the pipes", -flow.beam.sum() * unit),
        ("Allowance for the residual", -flow.allowance * unit),
    )
    note = (
        "The work equation of the upper-bound solution. The lower-bound solution has no such "
        "sum; see its residual."
    )
    divisor = ("Flux on which the face pressure acts", flow.flux * site.height, "m2/s")
    return Balance("kW/m", tuple((a, float(b)) for a, b in terms), divisor, "kinematic_pressure", note)


def _span_results(roof: Narrowed | None) -> dict[str, Value]:
    return brackets.span_results(roof.ends) if roof else {}


def _without_pressure(
    load: FaceLoad, status: Status, reason: str, found: Narrowed, roof: Narrowed | None
) -> Result:
    """An unstable or an undecided heading. `found` is the last bracket, on the face or on the span."""
    results = {**load.pressures(None), **_span_results(roof), "elements": found.history[-1][0]}
    if found is not roof and math.isfinite(found.ends[0]):
        results["kinematic_pressure"] = found.ends[0]
    return Result(
        status=status,
        message=reason,
        results=results,
        warnings=tuple(load.notices()),
        is_interrupted=found.stop is Stop.INTERRUPTED,
        _drawing=found,
    )


def _bracketed(load: FaceLoad, found: Narrowed, roof: Narrowed | None, options: Options) -> Result:
    case, site, (count, low, high) = load.profile.case, found.site, found.history[-1]
    results: dict[str, Value] = {
        **load.pressures(high),
        **_span_results(roof),
        "static_pressure": high,
        "kinematic_pressure": low,
        "gap": high - low,
        "gap_met": found.stop is None,
        "elements": count,
        "residual": max(found.bracket.residuals),
    }
    if site.bolts and (model := found.bracket.model) and (flow := found.bracket.last_flow):
        places = model.mesh.corners.real.mean(axis=1) * site.height
        results |= bolt_results(load.profile, site.bolts.governs(places, flow.bolts))
    if not (options.probing or site.bolts):  # the plane mechanisms leave bolts out
        mechanism = run_method(plane_mechanism(case.umbrella is not None), case, Options())
        results["mechanism_pressure"] = mechanism.get(Q.signed_pressure)
        found = found._replace(mechanism=drawing_of(mechanism, Failure))
    left, right, base = site.box
    sizes = {"domain_behind": -left, "domain_ahead": right, "domain_below": -1 - base}
    status, message = brackets.standing(load, high)
    if message and not is_proven_by_plane_strain(load.profile):
        message = "Plane strain finds no collapse. That is no proof for this heading."
    return Result(
        status=status,
        message=message,
        results=results,
        parameters={name: size * site.height for name, size in sizes.items()},
        warnings=tuple(_notices(load, found, options)),
        is_interrupted=found.stop is Stop.INTERRUPTED,
        _drawing=found,
        _balance=_balance(found),
    )


def _solve(load: FaceLoad, options: Options) -> Result:
    site, roof = make_site(load), None
    if reason := _closed_form_failure(load):
        pressures = load.pressures(None)
        return Result(status="unstable", message=reason, results=pressures, warnings=tuple(load.notices()))
    if site.span_pressure is not None:
        roof = narrow_site(site, options, for_span=True)
        if finding := brackets.roof_in_doubt(roof.ends, site.span_pressure):
            return _without_pressure(load, *finding, roof, roof)
    # The mesh that holds the roof up has a stress field for the face too.
    found = narrow_site(site, options, roof.bracket.mesh if roof else None)
    low, high = found.ends
    if low == -math.inf:
        if options.probing:
            return Result(results=load.pressures(high if math.isfinite(high) else None))
        raise SolverError("no velocity field passed its check")
    if low == math.inf:
        reason = "The ground can fail with no net flow against the face pressure, so no pressure holds it."
        return _without_pressure(load, "unstable", reason, found, roof)
    if high == math.inf:
        return _without_pressure(load, *brackets.face_in_doubt(load, low), found, roof)
    return _bracketed(load, found, roof, options)


def solve(case: Case, options: Options) -> Result:
    extras.require("fe", "`bounds`")
    layout = pipe_layout(case, case.umbrella).assumed if case.umbrella else {}
    profile = Profile(case)
    load, flow = FaceLoad(profile), seepage_to(profile, is_plane=True)
    result = _solve(load, replace(options, dimension=2))
    notices = (*_wall_notices(profile, result), *seepage_notices(profile, flow))
    return replace(
        result,
        results={**result.results, **seepage_results(profile, flow)},
        warnings=(*result.warnings, *notices, *bolt_notices(profile, is_field=True)),
        premises=tuple(_premises(load)),
        assumed=span_assumption(case) | layout,
    )


METHOD = Method(
    title="finite-element limit analysis",
    source="after Sloan 1988; Makrodimopoulos & Martin 2006, 2007",
    dimension="2D",
    side=Side.BOTH,
    assumptions=(
        "Plane strain; Mohr-Coulomb or Hoek-Brown ground with associated flow, and full tensile strength "
        "unless a cut-off is given; a rough lining and floor that do not yield. No mechanism is assumed."
    ),
    inputs=Inputs(
        free_span=Use.USED,
        umbrella=Use.USED,
        shape=ShapeUse.HEIGHT,
        surcharge=Use.USED,
        layers=Use.USED,
        water=Use.USED,
        seepage=Use.USED,
        face_bolts=Use.USED,
        rock=Use.USED,
        cut_off=Use.USED,
    ),
    results=brackets.RESULTS,
    parameters=brackets.PARAMETERS,
    summary=brackets.SUMMARY,
    solve=solve,
    figure="fields.draw_fields",
    extra="fe",
    is_slow=True,
    cannot_stand=lambda case: _closed_form_failure(FaceLoad(Profile(case))) is not None,
    screen=lambda case: make_site(FaceLoad(Profile(case))),
    proves=lambda case: is_proven_by_plane_strain(Profile(case)),
    is_upper_bound=lambda case: case.section.width is None,
    sections=("free_span", "umbrella.yield_strength", "umbrella.inclination", "umbrella.anchored"),
    occasional=brackets.FACTORS,
)
