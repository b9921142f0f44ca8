"""`bounds`: the heading's collapse pressure, bracketed by finite-element limit analysis in plane strain."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.pipes import pipe_layout
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.roof import Roof
from tunnelcalc.ground.seepage import seepage_to
from tunnelcalc.ground.squeezing import squeezing
from tunnelcalc.mechanics.limit_analysis.plane.heading import PlaneHeading
from tunnelcalc.mechanics.limit_analysis.plane.model import PlaneModel
from tunnelcalc.mechanics.limit_analysis.plane.verify import beam_dissipation
from tunnelcalc.mechanics.limit_analysis.rounds import Rounds
from tunnelcalc.mechanics.limit_analysis.solves import Solved, Wanted
from tunnelcalc.notices import Notice
from tunnelcalc.results.messages import roof_collapse, span_assumption
from tunnelcalc.results.open_face import (
    BOLTS_TERM,
    bolt_notices,
    bolt_results,
    seepage_notices,
    seepage_results,
)
from tunnelcalc.results.pipe_layout import layout_notices
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Balance, Result, Value, drawing_of
from tunnelcalc.searches.blocks import Failure
from tunnelcalc.searches.narrowing import ACCURACY, Bracket
from tunnelcalc.searches.options import LEAST_GAP, Options
from tunnelcalc.searches.plane import Narrowed, PlaneBracket
from tunnelcalc.solvers import brackets
from tunnelcalc.solvers.method import Inputs, Method, ShapeUse, Side, Use
from tunnelcalc.solvers.registry import plane_mechanism, run_method


def make_heading(load: FaceLoad) -> PlaneHeading:
    """Raises NotApplicableError."""
    load.check_span_holds_water()
    if load.site.pipes and load.site.pipes.moment is None:
        raise NotApplicableError("The umbrella is a beam here, so it needs umbrella.moment_capacity. Add it.")
    return PlaneHeading(load.site, seepage_to(load.site, is_plane=True))


def is_proven_by_plane_strain(profile: Profile) -> bool:
    """Plane strain has no walls, holds the floor fixed, and lets no seepage converge on the face.

    A wide heading has no walls to check, but its seepage still depends on a width that is not known.
    """
    return not profile.has_seepage and not (profile.span and profile.case.section.width)


def _closed_form_failure(load: FaceLoad) -> tuple[str, str] | None:
    """A proof of `unstable` that needs no mesh, where there is one."""
    profile = load.profile
    if (found := squeezing(load, is_plane=True)) and found.fails:
        return "face", found.message
    if profile.span and load.span_pressure is not None:
        longest = Roof(profile, load.span_pressure).longest_span()
        if profile.span > longest * (1 + 1e-9):
            return "roof", roof_collapse(profile.span, longest)
    return None


def _pipe_notices(profile: Profile, heading: PlaneHeading) -> Iterator[Notice]:
    umbrella, pipes = profile.case.umbrella, heading.pipes
    if not (umbrella and pipes and heading.beam_line):
        return
    ahead = heading.beam_line[1].real * heading.height
    message = (
        "The umbrella is a continuous plate that is bonded to the ground and yields as a tube does. Its mode "
        f"and band are not used. The lining takes {'its' if umbrella.anchored else 'no'} axial force."
    )
    yield Notice("umbrella-as-plate", message)
    yield from layout_notices(profile, ahead, not pipes.inclination)
    if any(bed.cohesion_at(0.0) == 0 for bed in profile.between(0.0, 0.1 * profile.height)):
        yield Notice("running-ground", "Ground with no cohesion can run between the pipes.")


def _balance(heading: PlaneHeading, solved: Solved) -> Balance:
    model, work, unit = solved.model, solved.work, heading.scale * heading.height
    assert isinstance(model, PlaneModel) and work and solved.flow
    in_pipes = beam_dissipation(model, model.beam, solved.flow)[0].sum() if model.beam else 0.0
    terms = (
        ("Work of the stress at rest on the face and the span, less the known loads", work.work),
        ("Dissipation, and the weight lifted by dilation", in_pipes + (work.bolts - work.dissipation).sum()),
        (BOLTS_TERM, -work.bolts.sum()),
        ("Dissipation in the pipes", -in_pipes),
    )
    return Balance(
        "kW/m",
        tuple((label, float(term * unit)) for label, term in terms),
        ("Flux on which the face pressure acts", work.flux * heading.height, "m2/s"),
        "kinematic_pressure",
        "Rates of work of the best flow. The lower-bound solution has no such sum; see its residual.",
    )


class PlaneBounds(brackets.Bounds[PlaneHeading]):
    where = "in plane strain"

    @cached_property
    def heading(self) -> PlaneHeading:
        return make_heading(self.load)

    def bracket(self) -> PlaneBracket:
        return PlaneBracket(self.heading, self.factor, options=self.options)

    def closed_form_failure(self) -> tuple[str, str] | None:
        return _closed_form_failure(self.load)

    def like(self) -> Bracket[PlaneHeading] | None:
        return self.options.like.bracket if isinstance(self.options.like, Narrowed) else None

    def _settle(
        self, bracket: Bracket[PlaneHeading], target: float, like: Bracket[PlaneHeading] | None
    ) -> None:
        """A flow costs little here, so the span's bracket gets its other end too."""
        super()._settle(bracket, target, like)
        if bracket.for_span and bracket.stress and not (bracket.flow or self.options.probing):
            wanted = Wanted(lambda _: ACCURACY * LEAST_GAP / bracket.heading.scale)
            bracket.advance(Rounds(True, bracket.stress.mesh), 0, wanted, self.options)

    def described(self, result: Result, bracket: Bracket[PlaneHeading]) -> Result:
        result, heading, profile = (
            replace(result, _drawing=Narrowed(bracket)),
            bracket.heading,
            self.load.profile,
        )
        if bracket.stress is None or bracket.stress.best is None or bracket.for_span:
            return result
        left, right, base = heading.box
        sizes = {"domain_behind": -left, "domain_ahead": right, "domain_below": -1 - base}
        parameters: dict[str, Value] = {name: size * heading.height for name, size in sizes.items()}
        result = replace(
            result, parameters=parameters, warnings=(*result.warnings, *_pipe_notices(profile, heading))
        )
        if bracket.support is not None:
            return result
        results, flow, mechanism = dict(result.results), bracket.flow.best if bracket.flow else None, Result()
        if (bolts := heading.site.bolts) and flow and flow.work:
            places = flow.model.mesh.corners[:, :, -1].mean(axis=1) * heading.height
            results |= bolt_results(profile, bolts.governs(places, flow.work.bolts))
        if not (self.options.probing or bolts):  # the plane mechanisms leave bolts out
            mechanism = run_method(plane_mechanism(self.case.umbrella is not None), profile.case, Options())
            results["mechanism_pressure"] = mechanism.get(Q.signed_pressure)
        drawing, balance = (
            Narrowed(bracket, drawing_of(mechanism, Failure)),
            _balance(heading, flow) if flow else None,
        )
        return replace(result, results=results, _drawing=drawing, _balance=balance)


def _as_no_proof(result: Result, profile: Profile) -> Result:
    """Without the word "proven", and with the reason where that is the walls."""
    warnings = [notice for notice in result.warnings if notice != brackets.proof_notice(PlaneBounds.where)]
    if profile.span and profile.case.section.width and len(warnings) < len(result.warnings):
        message = (
            "Plane strain does not check the walls or the floor of the unsupported length, so this is no "
            "proof. Prove the heading with --dimension 3."
        )
        warnings.append(Notice("plane-walls", message))
    if result.status == "no_collapse_found":
        result = replace(result, message="Plane strain finds no collapse. That is no proof for this heading.")
    return replace(result, warnings=tuple(warnings))


def solve(case: Case, options: Options) -> Result:
    bounds = PlaneBounds(case, replace(options, dimension=2))
    profile, seepage, result = bounds.load.profile, bounds.heading.seepage, bounds.solve()
    if not is_proven_by_plane_strain(profile):
        result = _as_no_proof(result, profile)
    layout = pipe_layout(case, case.umbrella).assumed if case.umbrella else {}
    return replace(
        result,
        results={**result.results, **seepage_results(profile, seepage)},
        warnings=(
            *result.warnings,
            *seepage_notices(profile, seepage),
            *bolt_notices(profile, is_field=True),
        ),
        premises=(
            *brackets.premises(bounds.load),
            *["the layout of the pipes"] * bool(layout and bounds.heading.pipes),
        ),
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
    is_slow=True,
    cannot_stand=lambda case: _closed_form_failure(FaceLoad(Profile(case))) is not None,
    screen=lambda case: make_heading(FaceLoad(Profile(case))),
    proves=lambda case: is_proven_by_plane_strain(Profile(case)),
    is_upper_bound=lambda case: case.section.width is None and not (case.drains and case.drains.count),
    sections=("free_span", "umbrella.yield_strength", "umbrella.inclination", "umbrella.anchored"),
    occasional=brackets.FACTORS,
)
