"""The working that every method shares: design strengths, overburden, water, and the support's pressures."""

import math
from collections.abc import Iterator
from itertools import pairwise

from tunnelcalc.case.model import Case
from tunnelcalc.ground.checks import lifting_pressure
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile, water_levels
from tunnelcalc.ground.strength import NO_FACTORS
from tunnelcalc.ground.window import BLOW_OUT_FACTOR, blow_out_limit
from tunnelcalc.working.sheet import WorkingSheet

TERMS_PER_LINE = 8  # of a sum over the layers


def design_strengths(case: Case) -> Iterator[WorkingSheet]:
    design, given = Profile(case), Profile(case, as_given=True)
    if (factors := design.factors) == NO_FACTORS:
        return
    sheet = WorkingSheet("Design values", "The index k marks a characteristic value, and F a partial factor.")
    for symbol, factor in (("F_φ", factors.friction), ("F_c", factors.cohesion), ("F_u", factors.undrained)):
        sheet.given(symbol, factor)
    for i, (bed, used) in enumerate(zip(given.beds, design.beds, strict=True), start=1):
        if bed.cut_off is not None and used.cut_off is not None:
            formula = f"{sheet.given(f'σ_tk{i}', bed.cut_off, 'kPa')} / {'F_c' if bed.friction else 'F_u'}"
            sheet.step(f"Tension cut-off of {bed.name}", f"σ_td{i}", formula, "kPa", used.cut_off)
        if bed.rock:
            continue  # each line of its envelope has its own c and phi
        if bed.friction:
            angle = sheet.given(f"φ_k{i}", math.degrees(bed.friction), "deg")
            formula = f"atan(tan({angle}) / F_φ)"
            sheet.step(
                f"Friction angle of {bed.name}", f"φ_d{i}", formula, "deg", math.degrees(used.friction)
            )
        if bed.cohesion:
            what, letter, factor_symbol = (
                ("Cohesion", "c", "F_c") if bed.friction else ("Undrained strength", "s", "F_u")
            )
            strength = sheet.given(f"{letter}_k{i}", bed.cohesion, "kPa")
            formula = f"{strength} / {factor_symbol}"
            sheet.step(f"{what} of {bed.name}", f"{letter}_d{i}", formula, "kPa", used.cohesion)
        if bed.gradient:
            rise = sheet.given(f"ρ_k{i}", bed.gradient, "kPa/m")
            sheet.step(f"Strength gradient of {bed.name}", f"ρ_d{i}", f"{rise} / F_u", "kPa/m", used.gradient)
    if given.surcharge:
        formula = f"{sheet.given('F_q', factors.surcharge)} * {sheet.given('q_k', given.surcharge, 'kPa')}"
        sheet.step("Surcharge", "q_d", formula, "kPa", design.surcharge)
    if sheet.lines():
        yield sheet


def _weights(profile: Profile, low: float, high: float, least: bool) -> Iterator[tuple[float, float]]:
    """The unit weight and the thickness of each slice between two heights, from the top down."""
    for bed in profile.between(low, high):
        top, base = min(bed.top, high), max(bed.base, low)
        dry, wet = bed.least_weights if least else bed.weights
        table = [bed.head] if base < bed.head < top and dry != wet else []
        for upper, lower in pairwise([top, *table, base]):
            yield wet if (upper + lower) / 2 < bed.head else dry, upper - lower


def weight_terms(
    sheet: WorkingSheet, profile: Profile, low: float, high: float, least: bool = False
) -> list[str]:
    """The weight of the ground between two heights, as terms of a sum. Many layers are summed in groups."""
    terms, index, weight_symbol = [], 1, "γ_min" if least else "γ_"
    while f"{weight_symbol}{index}" in sheet:
        index += 1
    for i, (weight, thickness) in enumerate(_weights(profile, low, high, least), start=index):
        depth = sheet.given(f"{'d' if least else 't'}_{i}", thickness, "m")
        terms.append(f"{sheet.given(f'{weight_symbol}{i}', weight, 'kN/m3')} * {depth}")
    if len(terms) <= TERMS_PER_LINE:
        return terms
    return [
        sheet.step(
            f"{'Least weight' if least else 'Weight'} of the slices from {index + at} on",
            f"{'G_min' if least else 'G_'}{index + at}",
            " + ".join(terms[at : at + TERMS_PER_LINE]),
            "kPa",
        )
        for at in range(0, len(terms), TERMS_PER_LINE)
    ]


def surface_terms(sheet: WorkingSheet, profile: Profile, with_surcharge: bool = True) -> list[str]:
    """The loads on the ground surface."""
    terms = [sheet.given("q", profile.surcharge, "kPa")] if with_surcharge and profile.surcharge else []
    if profile.water_level > profile.cover:
        weight = sheet.given("γ_w", profile.case.ground.water_unit_weight, "kN/m3")
        terms.append(f"{weight} * {sheet.given('h_w', profile.water_level - profile.cover, 'm')}")
    return terms


def stresses_at_rest(case: Case) -> WorkingSheet:
    profile = Profile(case)
    stress, height = profile.total_stress(), profile.height
    note = "γ and t are the unit weight and the thickness of each slice of ground, from the surface down."
    if profile.surcharge:
        note += " q is the surcharge."
    if profile.water_level > profile.cover:
        note += " h_w is the depth of free water."
    sheet = WorkingSheet("Overburden and pore pressure", note)
    terms = [*surface_terms(sheet, profile), *weight_terms(sheet, profile, 0.0, profile.cover)]
    sheet.step("Total vertical stress at the crown", "σ_crown", " + ".join(terms), "kPa", stress.stress(0.0))
    if profile.surcharge and not case.support.has_medium:
        sheet.step(
            "The same with no surcharge, for blow-out", "σ_k", "σ_crown - q", "kPa", lifting_pressure(case)
        )
    terms = ["σ_crown", *weight_terms(sheet, profile, -height / 2, 0.0)]
    sheet.result("axis_stress", "σ_axis", " + ".join(terms), stress.stress(-height / 2))
    if profile.is_wet:
        _pore_pressures(sheet, profile)
    return sheet


def _pore_pressures(sheet: WorkingSheet, profile: Profile) -> None:
    sheet.note += " z is a depth under the ground surface, and z_w that of the water table."
    if profile.has_seepage:
        sheet.note += " Water flows to the face, so these pore pressures hold only far from it."
    sheet.given("γ_w", profile.case.ground.water_unit_weight, "kN/m3")
    for place, y in (("crown", 0.0), ("axis", -profile.height / 2), ("invert", -profile.height)):
        bed = profile.wettest_at(y)
        if bed.head == -math.inf:
            continue
        level = "z_w" if bed.head == profile.water_level else f"z_h{profile.beds.index(bed) + 1}"
        if level not in sheet:
            label = "" if level == "z_w" else f"Depth of the head in {bed.name}"
            sheet.given(level, profile.cover - bed.head, "m", label)
        head = f"{sheet.given(f'z_{place}', profile.cover - y, 'm')} - {level}"
        formula = f"γ_w * ({head})" if y <= bed.head else f"γ_w * max({head}, 0)"
        label = f"Hydrostatic pore pressure at the {place}"
        sheet.step(label, f"u_{place}", formula, "kPa", profile.water_in(bed, y))


def blow_out_step(sheet: WorkingSheet, case: Case) -> str:
    """At the water level that gives the lower limit."""
    level, case = min(water_levels(case).items(), key=lambda pair: blow_out_limit(pair[1]))
    profile = Profile(case, as_given=True)
    terms = [*surface_terms(sheet, profile, False), *weight_terms(sheet, profile, 0.0, profile.cover, True)]
    least = sheet.step(
        f"Least total overburden at the crown{level and f', at {level}'}", "σ_min", " + ".join(terms), "kPa"
    )
    return sheet.result("max_crown_pressure", "p_max", f"{BLOW_OUT_FACTOR} * {least}", blow_out_limit(case))


def support_pressures(case: Case, applied: float) -> Iterator[WorkingSheet]:
    """What a stated medium puts on the crown and the invert."""
    if not case.support.has_medium:
        return
    load, height = FaceLoad(Profile(case)), case.section.height
    sheet = WorkingSheet("The support's pressures", "H is the height of the face.")
    sheet.given("H", height, "m")
    sheet.given("p", applied, "kPa", "Set pressure at the axis, total")
    sheet.given("γ_m", case.support.medium_unit_weight, "kN/m3", "Unit weight of the support medium")
    rises = "- γ_m * H / 2", "+ γ_m * H / 2"
    if case.support.air_fraction:
        sheet.given("H_a", -load.air_level, "m", "Height of the face under air")
        rises = "- γ_m * max(H / 2 - H_a, 0)", "+ γ_m * min(H / 2, H - H_a)"
    for place, rise, y in zip(("crown", "invert"), rises, (0.0, -height), strict=True):
        label = f"Set pressure at the {place}, total"
        sheet.step(label, f"p_{place}", f"p {rise}", "kPa", load.at(y, applied))
    if not case.support.is_shield:  # a shield has it in its window
        blow_out_step(sheet, case)
    yield sheet
