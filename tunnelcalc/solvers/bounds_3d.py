"""`bounds --dimension 3`: the collapse pressure of the real face, bracketed on tetrahedra."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

from tunnelcalc.case.model import Case
from tunnelcalc.errors import CaseError, NotApplicableError
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import ROOF_SKIN, Profile, needed_width
from tunnelcalc.ground.roof import Roof
from tunnelcalc.ground.seepage import seepage_to
from tunnelcalc.ground.squeezing import squeezing
from tunnelcalc.mechanics.limit_analysis.solid.cell_values import bolt_work
from tunnelcalc.mechanics.limit_analysis.solid.failure import Place, fails_at
from tunnelcalc.mechanics.limit_analysis.solid.heading import SolidHeading
from tunnelcalc.mechanics.limit_analysis.solves import Solved
from tunnelcalc.notices import Notice
from tunnelcalc.results.messages import roof_collapse, span_assumption
from tunnelcalc.results.open_face import (
    BOLTS_TERM,
    bolt_notices,
    bolt_results,
    drain_premises,
    seepage_notices,
    seepage_results,
)
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Balance, Result, Value, drawing_of
from tunnelcalc.searches.narrowing import Bracket
from tunnelcalc.searches.options import Options
from tunnelcalc.searches.solid import SolidBracket, check_memory
from tunnelcalc.solvers import brackets
from tunnelcalc.solvers.citygate import SolvedBlock
from tunnelcalc.solvers.method import Export, Inputs, Method, ShapeUse, Side, Use
from tunnelcalc.solvers.umbrella_3d import block_under_pipes, pipe_results, with_pipes

GOOD_BLOCK = math.radians(10)  # with this much friction in the face, a flow seldom beats the rotating block


class SolvedSolid(NamedTuple):
    bracket: Bracket[SolidHeading]
    block: SolvedBlock | None


def make_heading(load: FaceLoad) -> SolidHeading:
    """Without its seepage, which takes a second to solve. Raises NotApplicableError."""
    needed_width(load.profile.case)
    load.check_span_holds_water()
    return SolidHeading.of(load.site)


def with_seepage(heading: SolidHeading, profile: Profile) -> SolidHeading:
    """The flow is solved for the mesh's own polygon, so that the two drain at the same surface."""
    outline = [(corner.real, corner.imag) for corner in heading.outline.corners * heading.height]
    return replace(heading, water=seepage_to(heading.site, is_plane=False, outline=outline))


def _closed_form_failure(load: FaceLoad) -> tuple[Place, str] | None:
    """A proof of `unstable` for this very section that needs no mesh, where there is one."""
    profile, pressure = load.profile, load.span_pressure
    if (found := squeezing(load, is_plane=False)) and found.fails:
        return "face", found.message
    if not profile.span or pressure is None or profile.case.umbrella:
        return None
    roof = Roof(profile, pressure)
    if roof.is_condemned():
        return "roof", roof_collapse(profile.span, roof.bare_span(needed_width(profile.case)))
    at_crown = profile.between(-ROOF_SKIN, ROOF_SKIN)
    if pressure <= load.water_at(0.0) and not any(bed.cohesion_at(0.0) for bed in at_crown):
        return "roof", roof_collapse(profile.span, 0.0)  # with no cohesion, nothing overhangs
    return None


def _has_leaking_walls(load: FaceLoad) -> bool:
    """Whether water would flow in lower down the span.

    The still water of the model is then the worse case.
    """
    profile, pressure = load.profile, load.span_pressure
    if not profile.span or pressure is None or load.has_seepage:
        return False
    beds = profile.drained_and_wet(-profile.height, 0.0)
    return any(pressure < profile.water_in(bed, max(bed.base, -profile.height)) for bed in beds)


def _balance(bracket: Bracket[SolidHeading], block: Result) -> Balance | None:
    heading, best = bracket.heading, bracket.flow.best if bracket.flow else None
    if not (bracket.is_flow_better and best and best.work):
        return block._balance and block._balance._replace(gives="kinematic_pressure")
    area = heading.height**2 * (2 if heading.outline.is_symmetric else 1)
    terms = (
        ("Work of the stress at rest on the face and the span, less the known loads", best.work.work),
        (
            "Dissipation, and the weight lifted by dilation",
            float((best.work.bolts - best.work.dissipation).sum()),
        ),
        (BOLTS_TERM, -float(best.work.bolts.sum())),
    )
    return Balance(
        "kW",
        tuple((label, term * heading.scale * area) for label, term in terms),
        ("Flux on which the face pressure acts", best.work.flux * area, "m3/s"),
        "kinematic_pressure",
        "Rates of work of the best flow. The lower-bound solution has no such sum; see its residual.",
    )


class SolidBounds(brackets.Bounds[SolidHeading]):
    where = "in three dimensions"

    @cached_property
    def heading(self) -> SolidHeading:
        return with_seepage(make_heading(self.load), self.load.profile)

    @cached_property
    def _block(self) -> Result:
        return block_under_pipes(self.load.profile.case)

    def bracket(self) -> SolidBracket:
        return SolidBracket(self.heading, self.factor)

    def closed_form_failure(self) -> tuple[str, str] | None:
        return _closed_form_failure(self.load)

    def like(self) -> Bracket[SolidHeading] | None:
        return self.options.like.bracket if isinstance(self.options.like, SolvedSolid) else None

    def block(self) -> float:
        pressure = self._block.get(Q.signed_pressure)
        return -math.inf if pressure is None else pressure

    def has_true_flow(self) -> bool:
        return self.case.umbrella is None and not _has_leaking_walls(self.load)

    def is_flow_worthwhile(self) -> bool:
        """Beside a block, only one that is asked for; or for a pressure alone, where the block is poor."""
        is_poor = any(bed.friction < GOOD_BLOCK for bed in self.load.profile.face)
        return self.moves() or (is_poor and not self.options.factor_limits)

    def moves(self) -> bool:
        is_wanted = self.options.gap is not None or self.block() == -math.inf
        return is_wanted and self.has_true_flow() and not self.options.probing

    def fails_at(self, bracket: Bracket[SolidHeading], mechanism: Solved | None) -> str | None:
        return fails_at(bracket.heading, mechanism, behind_face=bracket.for_span)

    def _own_notices(self) -> Iterator[Notice]:
        if not (outline := self.heading.outline).is_exact:
            message = (
                f"The mesh takes the section as a polygon of {len(outline.corners)} sides and equal area."
            )
            yield Notice("section-as-polygon", message)
        if _has_leaking_walls(self.load):
            message = (
                "Low on the walls, the pressure on the span is less than the pore pressure. The water is "
                "taken as still there, which is on the safe side."
            )
            yield Notice("hydrostatic", message, "caution")

    def described(self, result: Result, bracket: Bracket[SolidHeading]) -> Result:
        result = replace(result, _drawing=SolvedSolid(bracket, None))
        if bracket.stress is None or bracket.stress.best is None or bracket.for_span:
            return result
        height, results = bracket.heading.height, {**result.results, **pipe_results(bracket.stress.best)}
        _, y, z = bracket.stress.mesh.points.T * height
        sizes = {"domain_behind": -z.min(), "domain_ahead": z.max(), "domain_below": -y.min() - height}
        parameters: dict[str, Value] = {name: float(size) for name, size in sizes.items()}
        warnings = (*result.warnings, *self._own_notices())
        result = replace(result, results=results, parameters=parameters, warnings=warnings)
        if bracket.support is not None:
            return result
        results["mechanism_pressure"] = self._block.get(Q.signed_pressure)
        if bolts := bracket.heading.bolts:
            places, works = bolt_work(bracket.stress.best)
            results |= bolt_results(self.load.profile, bolts.governs(places * height, works))
        drawing = SolvedSolid(bracket, drawing_of(self._block, SolvedBlock))
        return replace(result, results=results, _drawing=drawing, _balance=_balance(bracket, self._block))


def _solve(case: Case, options: Options) -> Result:
    if options.dimension == 3:
        check_memory(options)
    bounds = SolidBounds(case, replace(options, dimension=3))
    profile, water = bounds.load.profile, bounds.heading.water
    try:
        result = bounds.solve()
    except CaseError as error:
        if options.dimension == 3:
            raise
        # A study came on to 3D by itself, so its other answers must not be lost.
        raise NotApplicableError(f"In 3D, {error}") from None
    more = (*seepage_notices(profile, water), *bolt_notices(profile, is_field=True))
    return replace(
        result,
        results={**result.results, **seepage_results(profile, water)},
        warnings=(*result.warnings, *more),
        assumed=span_assumption(case),
        premises=(*brackets.premises(bounds.load), *drain_premises(water)),
    )


def _cannot_stand(case: Case) -> bool:
    return case.section.width is not None and _closed_form_failure(FaceLoad(Profile(case))) is not None


METHOD = Method(
    title="finite-element limit analysis in 3D",
    source="after Lyamin & Sloan 2002; Martin & Makrodimopoulos 2008",
    dimension="3D",
    side=Side.BOTH,
    assumptions=(
        "The real section, as a polygon; associated flow, and full tensile strength unless a cut-off is "
        "given; a rough lining that does not yield. The unsupported length runs right round the section."
    ),
    inputs=Inputs(
        free_span=Use.USED,
        umbrella=Use.USED,
        shape=ShapeUse.USED,
        surcharge=Use.USED,
        layers=Use.USED,
        water=Use.USED,
        seepage=Use.USED,
        face_bolts=Use.USED,
        drains=Use.USED,
        rock=Use.USED,
        cut_off=Use.USED,
    ),
    results=(*brackets.RESULTS, "fails_at", "umbrella_utilisation"),
    parameters=brackets.PARAMETERS,
    summary=brackets.SUMMARY,
    solve=partial(with_pipes, _solve),
    export=Export(".vtu", modules=("meshio",)),
    is_slow=True,
    cannot_stand=_cannot_stand,
    screen=lambda case: make_heading(FaceLoad(Profile(case))),
    proves=lambda case: True,
    is_upper_bound=lambda case: case.umbrella is None,
    sections=("free_span", "umbrella.yield_strength", "umbrella.inclination", "umbrella.arch_angle"),
    occasional=(*brackets.FACTORS, "umbrella_utilisation"),
)
