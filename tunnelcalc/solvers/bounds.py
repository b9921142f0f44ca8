"""`bounds`: the heading's collapse pressure, bracketed by finite-element limit analysis in plane strain."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from tunnelcalc import extras
from tunnelcalc.case.model import Case
from tunnelcalc.errors import CaseError, NotApplicableError, SolverError
from tunnelcalc.mechanics.fela.adapt import Bracket, narrow
from tunnelcalc.mechanics.fela.heading import Pipes, Site
from tunnelcalc.mechanics.overburden import Stratum
from tunnelcalc.solvers import plane, steel
from tunnelcalc.solvers.method import PRESSURES, Inputs, Method, Options
from tunnelcalc.solvers.notices import span_notices
from tunnelcalc.solvers.profile import Profile
from tunnelcalc.solvers.registry import run_method
from tunnelcalc.solvers.result import Balance, Notice, Result, Value

LEVEL = 0.5  # deg; pipes that rise less are laid level, since the wedge under them could not be meshed
# A mesh of this size that holds no stress field is given up: the heading is at the very edge of standing.
MAX_UNPROVEN, MAX_UNPROVEN_PROBE = 4000, 1000
MOVING = 0.05  # of the mean speed through the face: ground that moves faster is in the failure zone


class Found(NamedTuple):
    site: Site
    bracket: Bracket
    history: list[tuple[int, float, float]]  # triangles, kinematic and static pressure [kPa]
    stop: str | None  # why the bracket is wider than asked
    mechanism: plane.Failure | None = None


def _pipes(case: Case) -> Pipes | None:
    if (umbrella := case.umbrella) is None:
        return None
    strength, (start, length, _) = steel.capacities(umbrella), steel.layout(case, umbrella)
    if strength["moment_capacity"] is None:
        raise NotApplicableError("The umbrella is a beam here, so it needs umbrella.moment_capacity. Add it.")
    axial, moment = strength["axial_capacity"] or 0.0, strength["moment_capacity"]
    inclination = math.radians(umbrella.inclination) if umbrella.inclination >= LEVEL else 0.0
    return Pipes(start, length, inclination, axial, moment) if axial or moment else None


def make_site(profile: Profile) -> Site:
    strata = [Stratum(bed.top, bed.cohesion, bed.friction) for bed in profile.beds]
    stresses = profile.working_stress(), profile.effective_stress()
    case = profile.case
    return Site(profile.height, profile.span, profile.span_pressure(), strata, *stresses, _pipes(case))


def _roof_falls(profile: Profile, site: Site) -> str | None:
    """A closed-form proof of `unstable`, where there is one."""
    beds = profile.between(-profile.height, math.inf)
    if site.pipes or len(beds) > 1:
        return None
    failure = plane.instability(plane.plane_heading(profile))
    return failure.reason if failure else None


@contextmanager
def _interrupts(is_wanted: bool) -> Iterator[threading.Event]:
    """While this lasts, Ctrl-C sets the event. An exception could not stop the solver's own loop."""
    event = threading.Event()
    if threading.current_thread() is not threading.main_thread() or (
        signal.getsignal(signal.SIGINT) is not signal.default_int_handler
    ):
        yield event
        return
    previous = signal.signal(signal.SIGINT, lambda *_: event.set())
    try:
        yield event
    finally:
        signal.signal(signal.SIGINT, previous)
    if event.is_set() and not is_wanted:
        raise KeyboardInterrupt


def _is_enough(options: Options, low: float, high: float) -> bool:
    if options.target is not None and (margin := max(low - options.target, options.target - high)) > 0:
        # The side is known. A search that steers by the value also needs that to be roughly right.
        is_rough_enough = options.verdict_only or high - low < 0.7 * margin
        if is_rough_enough:
            return True
    return math.isfinite(high) and high - low <= options.allowed_gap(min(abs(low), abs(high)))


def narrow_site(site: Site, options: Options) -> Found:
    deadline = time.monotonic() + (options.time_limit or math.inf)
    meshes = (site.first_mesh(coarseness) for coarseness in (1, 1.6, 3))
    first = next((mesh for mesh in meshes if len(mesh) <= options.max_elements), None)
    if first is None:
        raise CaseError(
            f"max-elements is too low: this case needs at least {len(site.first_mesh(3))} triangles."
        )
    # A search needs many brackets, and a wider one only makes its answer a little more cautious.
    limit = (
        max(options.max_elements // 4, min(options.max_elements, 1000))
        if options.probing
        else options.max_elements
    )
    bracket, history, stop = Bracket(), [], "the solver could not improve it"
    with _interrupts(options.watch is not None) as interrupted:

        def should_stop() -> bool:
            # A time limit waits for the first whole bracket.
            return interrupted.is_set() or (time.monotonic() > deadline and math.isfinite(bracket.static))

        for bracket in narrow(site.describe, first, limit, should_stop):
            count, low, high = (
                bracket.elements,
                bracket.kinematic * site.scale,
                bracket.static * site.scale,
            )
            history.append((count, low, high))
            if options.watch:
                options.watch(count, *(value if math.isfinite(value) else None for value in (low, high)))
            if low == math.inf or _is_enough(options, low, high):
                return Found(site, bracket, history, None)
            is_late = time.monotonic() > deadline + 10
            is_large = count > (MAX_UNPROVEN_PROBE if options.probing else MAX_UNPROVEN)
            if high == math.inf and len(history) % 2 == 0 and (is_late or is_large):
                break
    if interrupted.is_set():
        if math.isinf(bracket.static):
            raise KeyboardInterrupt
        stop = "it was interrupted"
    elif time.monotonic() > deadline:
        stop = "the time limit was reached"
    elif history and history[-1][0] > 0.75 * limit:
        stop = "--max-elements was reached"
    return Found(site, bracket, history, stop)


def failure_zone(found: Found) -> tuple[float, float, float, float]:
    """The left, right, bottom and top [m] of the ground that moves."""
    model, field = found.bracket.model, found.bracket.field
    assert model is not None and field is not None
    speeds = np.hypot(*field.velocity.T).mean(axis=0)
    at_face = speeds[model.mesh.owners[model.loaded[model.share > 0], 0]].mean()
    moving = model.mesh.corners[speeds > MOVING * (speeds.max() if field.is_ray else at_face)].mean(axis=1)
    points = np.r_[moving, 0, -1j, found.site.lining_end] * found.site.height
    return points.real.min(), points.real.max(), points.imag.min(), points.imag.max()


def _notices(profile: Profile, found: Found, options: Options) -> Iterator[Notice]:
    case, site = profile.case, found.site
    if found.stop:
        code = "interrupted" if "interrupted" in found.stop else "gap-not-met"
        yield Notice(code, f"The bracket is true, but wider than asked (gap {options.gap}): {found.stop}.")
    message = (
        "The static pressure errs on the safe side, and the kinematic one on the unsafe side. Proven "
        "means: in plane strain, with associated flow, full tensile strength and the strengths given. The "
        "two pressures include no margin."
    )
    yield Notice("proven-within-model", message)
    if plane.assumed(case):
        message = (
            "The face pressure is assumed to act on the free span too, which is the less safe reading. "
            "Set free_span.pressure to face, or to none for an unsupported span."
        )
        yield Notice("span-pressure-assumed", message)
    if case.umbrella and site.pipes and site.beam_line:
        ahead, assumed = site.beam_line[1].real * site.height, steel.layout(case, case.umbrella).assumed
        message = (
            "The umbrella is a continuous plate, bonded to the ground, with its axial and moment "
            "capacities both available in full. Its shear capacity, mode and band are not used."
        )
        yield Notice("umbrella-as-plate", message)
        if assumed:
            message = f"The result holds only while {max(ahead, 0):.1f} m of pipe remains ahead of the face."
            yield Notice("lap-assumed", f"{message} Give {' and '.join(assumed)} for the last round.")
        if site.pipes.start < site.span or ahead <= 0:
            yield Notice(
                "umbrella-short", "The pipes do not reach from the lining to the ground ahead of the face."
            )
        if site.pipes.length * math.sin(site.pipes.inclination) > profile.cover:
            yield Notice("umbrella-short", "The pipes come out of the ground, and are cut at the surface.")
        if case.umbrella.inclination and not site.pipes.inclination:
            yield Notice("umbrella-level", f"Pipes that rise less than {LEVEL} deg are taken as level.")
        if any(bed.cohesion == 0 for bed in profile.between(0.0, 0.1 * profile.height)):
            yield Notice("running-ground", "Ground with no cohesion can run between the pipes.")
    yield from span_notices(profile)
    yield from profile.water_notices()


def _balance(found: Found) -> Balance | None:
    flow, site = found.bracket.proof, found.site
    if flow is None:
        return None
    unit = site.scale * site.height
    terms = (
        ("Work of the stress at rest on the face and the span, less any given pressure", flow.work * unit),
        (
            "Dissipation, and the weight lifted by dilation",
            -(flow.dissipation.sum() + flow.edges.sum()) * unit,
        ),
        ("Dissipation in the pipes", -flow.beam.sum() * unit),
        ("Allowance for the residual", -flow.doubt * unit),
    )
    note = (
        "Rates of work of the best flow, per metre of width. The static field has no such sum; see its "
        "residual."
    )
    divisor = ("Flux on which the face pressure acts", flow.flux * site.height, "m2/s")
    return Balance("kW/m", tuple((a, float(b)) for a, b in terms), divisor, "kinematic_pressure", note)


def _unstable(profile: Profile, reason: str, found: Found | None) -> Result:
    results = profile.pressures(None) | {"elements": found.history[-1][0] if found else None}
    warnings = tuple(profile.water_notices())
    return Result(status="unstable", message=reason, results=results, warnings=warnings, _drawing=found)


def solve(case: Case, options: Options) -> Result:
    extras.require("fe", "`bounds`")
    profile = Profile(case)
    profile.check_drainage(-profile.height, 0.0)
    site = make_site(profile)
    if reason := _roof_falls(profile, site):
        return _unstable(profile, reason, None)
    found = narrow_site(site, options)
    (count, low, high), (left, right, base) = found.history[-1], site.box
    if low == -math.inf:
        if options.probing:
            return Result(results=profile.pressures(high if math.isfinite(high) else None))
        raise SolverError("no velocity field passed its check")
    profile.check_drainage(*failure_zone(found)[2:])
    if low == math.inf:
        reason = "The ground can fail with no net flow against the face pressure, so no pressure holds it."
        return _unstable(profile, reason + " Shorten the span or support it." * bool(site.span), found)
    if low > high + 1e-6 * site.scale:
        raise SolverError("the kinematic and the static field contradict each other")
    if high == math.inf:
        if options.probing:
            return Result(status="error", results={"kinematic_pressure": low})
        raise SolverError(
            f"no stress field was found on {count:,} triangles, so no pressure is proven. The heading fails "
            f"below {low:.1f} kPa, and may stand at none. Shorten the span or support it."
        )
    results: dict[str, Value] = {
        **profile.pressures(high),
        "static_pressure": high,
        "kinematic_pressure": low,
        "gap": high - low,
        "gap_met": found.stop is None,
        "elements": count,
        "residual": max(found.bracket.residuals),
    }
    if not options.probing:
        mechanism = run_method("umbrella" if case.umbrella else "freespan", case, Options())
        results["mechanism_pressure"] = mechanism.results.get("signed_pressure")
        found = found._replace(mechanism=mechanism._drawing)
    sizes = {"domain_behind": -left, "domain_ahead": right, "domain_below": -1 - base}
    return Result(
        status="ok" if high > 0 else "no_collapse_found",
        message=None
        if high > 0
        else "The static pressure is not above 0: no face pressure is needed, within the model.",
        results=results,
        parameters={name: size * site.height for name, size in sizes.items()},
        warnings=tuple(_notices(profile, found, options)),
        assumed=plane.assumed(case) | (steel.layout(case, case.umbrella).assumed if case.umbrella else {}),
        _drawing=found,
        _balance=_balance(found),
    )


def _cannot_stand(case: Case) -> bool:
    profile = Profile(case)
    return _roof_falls(profile, make_site(profile)) is not None


_FACTORS = ("safety_factor", "kinematic_safety_factor", "safety_factor_note")
METHOD = Method(
    title="finite-element limit analysis",
    source="as in Senent et al. 2020",
    dimension="2D",
    side="both",
    assumptions=(
        "Plane strain; Mohr-Coulomb ground with associated flow and full tensile strength; a uniform face "
        "pressure; a rough lining and floor that do not yield. No mechanism is assumed."
    ),
    inputs=Inputs("used", "used", "height", "used", "used", "used"),
    results=(
        *PRESSURES,
        *("static_pressure", "kinematic_pressure", "gap", "gap_met", *_FACTORS),
        *("mechanism_pressure", "elements", "residual"),
    ),
    parameters=("domain_behind", "domain_ahead", "domain_below"),
    summary=(
        "collapse_pressure",
        "total_pressure",
        "safety_factor",
        "kinematic_pressure",
        "gap",
        "mechanism_pressure",
    ),
    solve=solve,
    cannot_stand=_cannot_stand,
    sections=("free_span", "umbrella.yield_strength", "umbrella.inclination"),
    occasional=_FACTORS,
)
