"""The working of the stability number. The equations are those of mechanics/undrained."""

from collections.abc import Iterator

from tunnelcalc.case.model import Case
from tunnelcalc.ground.clay import stability_number
from tunnelcalc.ground.face_load import FaceLoad, applied_pressure
from tunnelcalc.ground.profile import Profile
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result
from tunnelcalc.solvers.clay import clay_around_face
from tunnelcalc.working.balance import limit_steps
from tunnelcalc.working.sheet import WorkingSheet
from tunnelcalc.working.stresses import TERMS_PER_LINE


def _mean_strength(sheet: WorkingSheet, profile: Profile, top: float, name: str, label: str) -> str:
    """From the invert up to `top`. A layer's mean is its strength at the middle of its part."""
    invert, parts = -profile.height, []
    for bed in profile.between(invert, top):
        upper, lower = min(bed.top, top), max(bed.base, invert)
        parts.append((bed, bed.top - (upper + lower) / 2, upper - lower))
    if len(parts) > TERMS_PER_LINE:
        mean = sum(bed.mean_cohesion(invert, top) * thickness for bed, _, thickness in parts) / (top - invert)
        return sheet.given(f"s_{name}", mean, "kPa", label)
    terms = []
    for bed, depth, thickness in parts:
        i = profile.beds.index(bed) + 1
        strength = sheet.given(f"s_{i}", bed.cohesion, "kPa")
        if bed.gradient:
            middle = sheet.given(f"z_{name}{i}", depth, "m")
            strength = f"{strength} + {sheet.given(f'ρ_{i}', bed.gradient, 'kPa/m')} * {middle}"
        if len(parts) == 1:
            return sheet.step(label, f"s_{name}", strength, "kPa")
        factor = f"({strength})" if bed.gradient else strength
        terms.append(f"{factor} * {sheet.given(f't_{name}{i}', thickness, 'm')}")
    return sheet.step(label, f"s_{name}", f"({' + '.join(terms)}) / {'(C + H)' if top else 'H'}", "kPa")


def stability_formula(case: Case) -> str:
    """Of the cover C and the height H."""
    if case.geometry.shape == "circle":
        return "max(2 + 2 * ln(2 * C / H + 1), 4 * ln(2 * C / H + 1))"
    return "2 + 2 * ln(C / H + 1)"


def clay_sheets(case: Case, result: Result) -> Iterator[WorkingSheet]:
    profile = Profile(case)
    clay, sheet = clay_around_face(profile), WorkingSheet("The stability number")
    sheet.given("H", profile.height, "m", "Height of the face")
    sheet.result("clay_cover", "C", "", clay.cover)
    if clay.is_uniform:
        sheet.result("mean_strength", "s_u", "", clay.strength)
    else:
        sheet.note = (
            "A layer has the strength s at its top, and the gradient ρ. Its part has the thickness t, and "
            "its middle lies z under the layer's top."
        )
        face = _mean_strength(sheet, profile, 0.0, "face", "Mean strength over the face")
        whole = _mean_strength(sheet, profile, clay.cover, "all", "Mean strength over the face and its cover")
        sheet.result("mean_strength", "s_u", f"min({face}, {whole})", clay.strength)
    number, formula = stability_number(profile, clay), stability_formula(case)
    sheet.result(
        "stability_number" if result.get(Q.stability_number) else "plane_stability_number",
        "N_c",
        formula,
        number,
    )
    sheet.result("axis_stress", "σ_axis", "", profile.total_stress().stress(-profile.height / 2))
    if (load_number := result.get(Q.load_number)) is not None:
        sheet.given("p", applied_pressure(case) or 0.0, "kPa", "Set pressure at the axis, total")
        sheet.result("load_number", "N", "(σ_axis - p) / s_u", load_number)
    limit_steps(sheet, FaceLoad(profile), result, "σ_axis - N_c * s_u")
    yield sheet
