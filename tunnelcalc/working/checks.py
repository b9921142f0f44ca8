"""The working of the floor's plug and of the slurry that soaks in."""

import math
from collections.abc import Iterator

from tunnelcalc.case.model import Case
from tunnelcalc.ground.checks import grain_check, slab_depth
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.floor import worst_plug
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.slurry import GRADIENT_FACTOR, MEMBRANE_GRADIENT, Soaking, gradients, soaking
from tunnelcalc.ground.strength import reduced, required_factor
from tunnelcalc.working.balance import LOSS
from tunnelcalc.working.sheet import WorkingSheet


def floor_sheets(case: Case, applied: float) -> Iterator[WorkingSheet]:
    factor = required_factor(case)
    profile = Profile(reduced(case, factor))
    if (plug := worst_plug(FaceLoad(profile), applied)) is None:
        return
    note = f"The water in {plug.aquifer.name} pushes a plug of ground up into the unsupported length."
    if case.section.width is None:
        note += " The heading is wide, so the plug is 1 m of it, with shear only on its two ends."
    sheet, area = WorkingSheet("The floor", note, " (floor)"), plug.width * plug.length
    sheet.given("b", plug.width, "m", "Width of the worst plug")
    sheet.given("L", plug.length, "m", "Unsupported length")
    sheet.given("γ_w", case.ground.water_unit_weight, "kN/m3")
    sheet.given("h", plug.aquifer.head - plug.aquifer.top, "m", "Head over the plug's base")
    sheet.step("Water pressure under the plug", "u", "γ_w * h", "kPa", plug.water)
    sheet.given(
        "g", plug.weight / area, "kPa", "Its weight with any support pressure, as a mean over its base"
    )
    sheet.step("Net uplift", "U", "(u - g) * b * L", "kN", plug.uplift)
    sheet.step("Length of its sides", "S", "2 * (b + L)" if case.section.width else "2 * b", "m")
    label = "Cohesion times height, as a mean round its sides"
    sheet.given("c_t", plug.shear * factor / sheet["S"], "kN/m", label)
    sheet.given("F", factor, "", "Required safety factor")
    sheet.step("Shear on its sides", "T", "S * c_t / F", "kN", plug.shear)
    yield sheet


def _efficiency_steps(sheet: WorkingSheet, soaked: Soaking, applied: float) -> None:
    sheet.note += (
        " In each strip of the face, of thickness t, the excess pressure is x. "
        "The index a is its top, and b its base. s is a height over the invert."
    )
    sheet.given(
        "θ", math.degrees(soaked.angle), "deg", "Slope of the wedge's base, under the full overburden"
    )
    sheet.given("H", soaked.height, "m")
    losses = []
    for i, strip in enumerate(soaked.strips, start=1):
        if math.isinf(strip.gradient):
            continue
        ends = []
        for end, y, excess in zip("ab", (strip.top, strip.base), strip.excess, strict=True):
            x, f = (
                sheet.given(f"x_{end}{i}", applied + excess, "kPa"),
                sheet.given(f"f_s{i}", strip.gradient, "kN/m3"),
            )
            where = f"{abs(y):.2f} m under the crown"
            sheet.step(f"Depth of infiltration, {where}", f"e_{end}{i}", f"max({x}, 0) / {f}", "m")
            most = f"{f} * {sheet.given(f's_{end}{i}', y + soaked.height, 'm')} / tan(θ)"
            ends.append(
                sheet.step(
                    f"Excess beyond what reaches the wedge, {where}", f"r_{end}{i}", f"{x} - {most}", "kPa"
                )
            )
        low, high = sorted(ends, key=lambda end: sheet[end])
        mean = f"({high} + {low}) / 2" if sheet[low] >= 0 else f"{high}**2 / (2 * ({high} - {low}))"
        if sheet[high] > 0:
            losses.append(f"{mean} * {sheet.given(f't_{i}', strip.top - strip.base, 'm')}")
    sheet.step(
        f"{LOSS}, at the set pressure",
        "Δp_s",
        f"({' + '.join(losses) or 0}) / H",
        "kPa",
        soaked.loss(applied),
    )
    if excess := soaked.excess(applied):
        sheet.given("x_m", excess, "kPa", "Mean excess pressure on the face")
        sheet.result("slurry_efficiency", "η_s", "1 - Δp_s / x_m", soaked.efficiency(applied))


def slurry_sheets(case: Case, applied: float | None) -> Iterator[WorkingSheet]:
    load = FaceLoad(Profile(case))
    if not (layers := gradients(load.profile)):
        return
    note = f"It forms a membrane where its stagnation gradient is at least {MEMBRANE_GRADIENT:g} kN/m3."
    sheet, pressure = WorkingSheet("The slurry", note), math.inf if applied is None else applied
    sheet.given("τ", case.support.slurry_yield_point, "Pa", "Yield point of the slurry")
    sheet.given("γ_w", case.ground.water_unit_weight, "kN/m3")
    sheet.given("F", required_factor(case))
    for i, ((bed, _, d10), gradient) in enumerate(layers, start=1):
        check, size = grain_check(load, pressure, bed, gradient), sheet.given(f"d_{i}", d10 or 0.0, "mm")
        f = sheet.step(
            f"Stagnation gradient in {bed.name}",
            f"f_{i}",
            f"{GRADIENT_FACTOR} * τ / {size}",
            "kN/m3",
            gradient,
        )
        held = f"{f} * tan({sheet.given(f'φ_{i}', math.degrees(bed.friction), 'deg')})"
        if bed.cohesion:
            depth = sheet.given(f"e_{i}", slab_depth(load, pressure, bed, gradient), "m")
            held = f"({held} + {sheet.given(f'c_{i}', bed.cohesion, 'kPa')} / {depth})"
        sheet.step(
            f"Weight of grains that it holds in {bed.name}", f"g_{i}", f"{held} / F", "kN/m3", check.limit
        )
        weight = f"{sheet.given(f'γ_sat{i}', bed.weights[1], 'kN/m3')} - γ_w"
        sheet.step(f"Buoyant weight of {bed.name}", f"γ'_{i}", weight, "kN/m3")
    if applied is not None and (soaked := soaking(load)):
        _efficiency_steps(sheet, soaked, applied)
    yield sheet
