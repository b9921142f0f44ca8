"""The working of the DAUB window, and of the air pressures of an intervention."""

import math
from collections.abc import Iterator

from tunnelcalc.case.model import Case
from tunnelcalc.ground import window as daub
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.working.balance import LOSS
from tunnelcalc.working.clay import stability_formula
from tunnelcalc.working.sheet import WorkingSheet
from tunnelcalc.working.stresses import blow_out_step
from tunnelcalc.working.wedge import SLICES_NOTE, place_of, wedge_steps


def _wedge_need(sheet: WorkingSheet, need: daub.WedgeNeed, label: str, index: str) -> str:
    """`index` tells its symbols from those of another wedge."""
    if f"p_E{index}" not in sheet:
        sheet.given(f"p_E{index}", need.earth, "kPa", f"{label}: mean earth pressure")
    formula = f"η_E * p_E{index}"
    if need.water:
        formula += " + η_W * " + sheet.given(f"u_m{index}", need.water, "kPa", f"{label}: mean pore pressure")
    rise = sheet.given(f"Δp_m{index}", need.rise, "kPa", f"{label}: mean rise of the support from the crown")
    return sheet.step(
        f"{label}: what it needs", f"p_wedge{index}", f"{formula} - {rise}", "kPa", need.at_crown
    )


def _clay_need(sheet: WorkingSheet, window: daub.Window, clay: daub.ClayNeed) -> str:
    profile = Profile(window.case, as_given=True)
    sheet.given("C", clay.cover, "m", "Cover of undrained ground")
    sheet.given("s_u", clay.strength, "kPa", "Undrained strength, for the window")
    sheet.step("Stability number", "N_c", stability_formula(window.case), "", clay.number)
    at_axis = profile.total_stress().stress(-profile.height / 2)
    sheet.given("σ_k", at_axis, "kPa", "Total vertical stress at the axis, characteristic")
    formula = "σ_k - N_c * s_u / η_E - γ_m * " + ("max(H / 2 - H_a, 0)" if "H_a" in sheet else "H / 2")
    if clay.arching:
        arching = sheet.given("σ_a", clay.arching, "kPa", "Carried by the ground over the clay, as a silo")
        formula = f"max({formula} - {arching} / η_E, p_wedge)"
    return sheet.step("To hold undrained ground", "p_clay", formula, "kPa", clay.at_crown)


def _ground_need(sheet: WorkingSheet, window: daub.Window) -> str:
    clay = window.clay
    if clay and not window.uses_wedge:
        return _clay_need(sheet, window, clay)
    formula = _wedge_need(sheet, window.wedge, "The wedge", "")
    if clay and clay.share == 1:
        return _clay_need(sheet, window, clay)
    if clay:
        share = sheet.given("w", clay.share, "", "Share of the face's height that is undrained")
        if (weight := clay.weight(window.wedge.at_crown)) != clay.share:
            share = sheet.step("Weight of that ground, since it needs more", "w_u", "w * (2 - w)", "", weight)
        formula = f"(1 - {share}) * {formula} + {share} * {_clay_need(sheet, window, clay)}"
        if window.drained:
            formula = f"max({formula}, {_wedge_need(sheet, window.drained, 'The drained part alone', 'd')})"
        formula = sheet.step("To hold the mixed face", "p_ground", formula, "kPa", window.for_ground)
    if 0 < window.loss < math.inf:
        formula += " + " + sheet.given("Δp_s", window.loss, "kPa", LOSS)
    return formula


def _water_needs(sheet: WorkingSheet, window: daub.Window) -> Iterator[str]:
    """At the crown and the invert, and between them where that is worse."""
    load = FaceLoad(Profile(window.case, as_given=True))
    needs = daub.water_needs(load)
    if not any(water for _, water, _ in needs):
        yield "0"
        return
    places = {"crown": needs[0], "invert": needs[-1]}
    if (worst := max(needs, key=lambda need: need[2]))[2] > max(needs[0][2], needs[-1][2]) + 1e-9:
        places["between"] = worst
    for place, (y, water, need) in places.items():
        formula = f"η_W * {sheet.given(f'u_{place}', water, 'kPa')}"
        if y < load.air_level:
            depth = "H" if place == "invert" else sheet.given("z", -y, "m")
            formula += f" - γ_m * ({depth} - H_a)" if "H_a" in sheet else f" - γ_m * {depth}"
        where = f"{-y:.2f} m under the crown" if place == "between" else f"at the {place}"
        yield sheet.step(f"To hold the water {where}", f"p_W{place}", formula, "kPa", need)


def _least_steps(sheet: WorkingSheet, window: daub.Window, name: str) -> None:
    case = window.case
    if window.least_level:
        sheet.note += f" The least pressure is for {window.least_level}, which governs it."
    sheet.given("η_E", case.wedge.earth_factor, "", "Partial factor on the earth pressure")
    sheet.given("η_W", case.wedge.water_factor, "", "Partial factor on the water pressure")
    sheet.given("γ_m", window.medium, "kN/m3", "Unit weight of the support medium")
    sheet.given("H", case.section.height, "m")
    if case.support.air_fraction:
        sheet.given(
            "H_a", case.support.air_fraction * case.section.height, "m", "Height of the face under air"
        )
    needs = [_ground_need(sheet, window), *_water_needs(sheet, window)]
    if math.isfinite(window.least):
        sheet.result(name, "p_min", f"max({', '.join(needs)})", window.least)
    else:
        sheet.note += " The slurry infiltrates so far that no pressure is enough."


def window_sheets(case: Case) -> Iterator[WorkingSheet]:
    window, *emptied = daub.windows_under_air(case, [None, *daub.interventions(case)])
    if window.uses_wedge:
        place = place_of(window.wedge.part, case.section.height)
        note = f"The window has its own wedge, on characteristic values. {place} {SLICES_NOTE}"
        if daub.takes_full_overburden(case):
            note += " The cover is at most two heights, so the wedge carries the full overburden."
        sheet = WorkingSheet("The wedge of the DAUB window", note, " (window)")
        wedge_steps(sheet, window.wedge.part, FaceLoad(Profile(window.case, as_given=True)))
        sheet.result("window_earth_pressure", "p_E", "max(e, 0)", window.earth)
        yield sheet

    note = "What is needed is a total pressure at the crown. γ_min and d are the least unit weight and the "
    sheet = WorkingSheet("The DAUB window", note + "thickness of each slice of the cover.")
    if window.uses_wedge:
        sheet.result("window_earth_pressure", "p_E", "", window.earth)
    _least_steps(sheet, window, "min_crown_pressure")
    blow_out_step(sheet, case)
    sheet.given("Δp", window.tolerance, "kPa", "Control tolerance of the machine")
    if "p_min" in sheet:
        sheet.result("min_operating_pressure", "p_low", "p_min + Δp", window.least + window.tolerance)
    sheet.result("max_operating_pressure", "p_high", "p_max - Δp", window.greatest - window.tolerance)
    if window.operating_range is None:
        sheet.note += " The range is empty."
    yield sheet

    for own, share, name in zip(emptied, ("half", "all"), ("half", "full"), strict=False):
        note = "The conditions are those of the window. The greatest air pressure is the blow-out limit."
        sheet = WorkingSheet(f"Compressed air, with {share} of the face emptied", note, f" ({share} emptied)")
        _least_steps(sheet, own, f"min_air_pressure_{name}")
        yield sheet
