"""`span-lem`: the longest round by limit equilibrium (Tian et al. 2020)."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.profile import Bed, Profile, needed_width
from tunnelcalc.ground.slurry import case_soaking
from tunnelcalc.ground.strength import reduced_angle
from tunnelcalc.mechanics.round_length import Round, analyse_round, equivalent_load_height
from tunnelcalc.notices import Notice
from tunnelcalc.results.result import Balance, Result, Value
from tunnelcalc.rounding import down, up
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.method import Inputs, Method, ShapeUse, Side, Use

# By rock grade: its number, and the low end of the paper's Table 1 for theta / phi.
GRADES = {"I": (1, 0.9), "II": (2, 0.9), "III": (3, 0.9), "IV": (4, 0.7), "V": (5, 0.5), "VI": (6, 0.3)}
DEEP_COVER = 2.5  # load heights; the paper's method is for less
LEAST_FRICTION = 1e-6  # rad; its equations divide by tan(phi)


class SolvedRound(NamedTuple):
    balance: Round
    face_force: float  # kN


def _one_dry_soil(profile: Profile) -> Bed:
    beds = profile.between(-profile.height, math.inf)
    beyond = {
        "a surcharge": profile.case.ground.surcharge,
        "loads": profile.case.ground.loads,
        "layers": len(beds) > 1,
        "water above the invert": profile.is_wet,
    }
    if found := [name for name, present in beyond.items() if present]:
        raise NotApplicableError(
            f"The case has {' and '.join(found)}, and Tian et al. (2020) treat one dry soil with no "
            "surcharge.",
            ("bounds",),
        )
    if case_soaking(profile.case):
        raise NotApplicableError(
            "The slurry infiltrates this ground, and this method has no slurry.", ("wedge",)
        )
    if beds[0].friction < LEAST_FRICTION:
        raise NotApplicableError("This method needs a friction angle above 0.", ("clay", "bounds"))
    return beds[0]


def _side_friction(profile: Profile, friction: float) -> tuple[float, str, dict[str, Value]]:
    """theta [rad], where it came from, and what was assumed."""
    settings = profile.case.span_lem
    if settings.side_friction_angle is not None:
        theta = math.radians(reduced_angle(settings.side_friction_angle, profile.factors.friction))
        if theta >= friction:
            raise NotApplicableError(
                "span_lem.side_friction_angle must be less than the friction angle. Lower it."
            )
        return theta, "as given by side_friction_angle", {}
    if (ratio := settings.side_friction_ratio) is not None:
        return ratio * friction, f"{ratio:g} phi, as given by side_friction_ratio", {}
    ratio = GRADES[settings.rock_grade or "VI"][1]
    origin = (
        f"the low end for rock_grade {settings.rock_grade}"
        if settings.rock_grade
        else "the default and lowest"
    )
    return (
        ratio * friction,
        f"{ratio:g} phi, {origin} in the paper's Table 1",
        {"span_lem.side_friction_ratio": ratio},
    )


def _notices(case: Case, soil: Bed, balance: Round, span: float | None) -> Iterator[Notice]:
    cover, grade, own = case.geometry.cover, case.span_lem.rock_grade, case.free_span
    yield Notice(
        "estimate",
        "Limit equilibrium is an estimate, not a bound: the true span can be shorter or longer than this.",
    )
    if own.length and span is not None and own.length > span:
        yield Notice(
            "span-too-long", f"The unsupported length of {own.length:g} m is more than this method allows."
        )
    if own.length and own.pressure not in (None, "none", 0):
        yield Notice(
            "span-pressure-ignored",
            "The pressure on the unsupported length is left out.",
        )
    if balance.crown_span is None:
        yield Notice(
            "no-crown-limit", "Side friction carries the whole column here, so Eq. (9) sets no crown span."
        )
    if balance.load_at_face < 0:
        message = (
            "Side friction would hang the wedge from the ground above it. The paper allows that; here the "
            "load stops at 0."
        )
        yield Notice("load-clamped", message)
    if balance.load_effect <= 0:
        message = (
            "Load on the wedge helps it here, so Eq. (21) changes sign. The face is judged by its force "
            "balance."
        )
        yield Notice("load-helps", message)
    roof = 4 * soil.cohesion / soil.weights[0]
    if span is None or span > roof:
        message = (
            "The crown's equation ignores cohesion. By `freespan`, an unsupported roof longer than 4c / "
            f"gamma = {down(roof, 2)} m falls under deep cover, which is less than this span."
        )
        yield Notice("exceeds-roof-span", message)
    load_height = equivalent_load_height(GRADES[grade or "VI"][0], needed_width(case))
    if cover > DEEP_COVER * load_height or (grade and cover <= load_height):
        message = (
            f"The cover is outside the method's range, {load_height:.1f} to {DEEP_COVER * load_height:.1f} m "
            f"for grade {grade or 'VI, the widest'}. Its spans grow without limit under deeper cover."
        )
        yield Notice("outside-range", message)


def _face_balance(balance: Round, force: float) -> Balance:
    terms = (
        ("Cohesion on the wedge's base", balance.base_cohesion),
        ("Resistance of its sides, unloaded", balance.side_resistance),
        ("Face force, k3 P", balance.k3 * force),
        ("Weight of the wedge, k2 W3", -balance.k2 * balance.wedge_weight),
        (
            "Load of the column at no span, net of the side friction it adds",
            -balance.load_effect * balance.load_at_face,
        ),
    )
    divisor = ("Net load per metre of span", balance.load_effect * balance.load_per_metre, "kN/m")
    return Balance("kN", terms, divisor, "face_span", "Forces along the wedge's base (Eq. 20).")


def solve(case: Case, options: Options) -> Result:
    profile, width = Profile(case), needed_width(case)
    soil, height, cover = _one_dry_soil(profile), profile.height, profile.cover
    theta, origin, assumed = _side_friction(profile, soil.friction)
    lateral = case.span_lem.lateral_coefficient
    if lateral is None:
        lateral = assumed["span_lem.lateral_coefficient"] = math.tan(math.pi / 4 - soil.friction / 2) ** 2
    force = case.support.face_force or (case.support.face_pressure or 0.0) * width * height
    if not case.support.is_applied:
        assumed["support.face_force"] = 0.0
    balance = analyse_round(
        soil.weights[0], soil.cohesion, soil.friction, theta, lateral, cover, height, width
    )

    face_span, bare_force = balance.face_span(force), balance.needed_force(0.0)
    fails = bare_force > force or (face_span is not None and face_span <= 0)
    limits = {"crown": balance.crown_span, "face": 0.0 if fails else face_span}
    span, governs = min(((v, k) for k, v in limits.items() if v is not None), default=(None, None))
    message = (
        "This method sets no limit to the span here. That does not prove that it stands."
        if span is None
        else None
    )
    if fails:
        message = (
            "The face fails with no span at all. It needs a face force of at least "
            f"{int(up(bare_force, 0)):,} kN."
        )
    at_rest = (1 - math.sin(soil.friction)) * soil.weights[0] * (cover + height / 2)
    source = Notice(
        "side-friction", f"The answer is very sensitive to theta = {math.degrees(theta):.1f} deg: {origin}."
    )
    return Result(
        status="needs_face_force" if fails else "ok",
        message=message,
        results={
            "span": span,
            "governs": "face" if fails else governs,
            "crown_span": balance.crown_span,
            "face_span": face_span,
            "span_per_force": balance.span_per_force(),
            "required_face_force": max(balance.needed_force(case.free_span.length), 0.0),
            "support_ratio": force / (width * height * at_rest),
        },
        parameters={
            "beta": math.degrees(balance.beta),
            "lambda": balance.side_pressure,
            "theta": math.degrees(theta),
            "wedge_length": balance.wedge_length,
        },
        warnings=(source, *_notices(case, soil, balance, span)),
        assumed=assumed,
        _drawing=SolvedRound(balance, force),
        _balance=None if face_span is None else _face_balance(balance, force),
    )


METHOD = Method(
    title="longest round by limit equilibrium",
    source="Tian et al. 2020",
    dimension="3D",
    side=Side.EITHER,
    assumptions=(
        "Shallow cover of one dry soil; a column that slides to the surface against side friction; a plane "
        "wedge in a rectangular face; an unsupported span."
    ),
    inputs=Inputs(
        free_span=Use.USED,
        umbrella=Use.WARNS,
        shape=ShapeUse.RECTANGLE,
        surcharge=Use.REFUSED,
        layers=Use.REFUSED,
        water=Use.REFUSED,
        seepage=Use.REFUSED,
        face_bolts=Use.WARNS,
        rock=Use.REFUSED,
        cut_off=Use.WARNS,
    ),
    results=(
        "span",
        "governs",
        "crown_span",
        "face_span",
        "span_per_force",
        "required_face_force",
        "support_ratio",
    ),
    parameters=("beta", "lambda", "theta", "wedge_length"),
    summary=("span", "governs", "crown_span", "face_span", "required_face_force"),
    solve=solve,
    sections=("free_span.length", "span_lem"),
    blind_to=("roof", "local_failure"),
)
