"""The working of each kind of reinforcement."""

from collections.abc import Iterator

from tunnelcalc.case.model import Case
from tunnelcalc.ground.pipes import CAPACITIES, capacities
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.reinforcements import FACE_BOLTS, UMBRELLA, reinforcements
from tunnelcalc.ground.strength import partial_factors
from tunnelcalc.working.sheet import WorkingSheet

# Senent et al. (2020), Eq. (26), from mm and MPa to kN and m.
TUBE_FORMULAS = (
    "A * f_d / (1.1 * s) / 1000",
    "2 * A * f_d / (π * sqrt(3) * s) / 1000",
    "(D**3 - d**3) * f_d / (6 * s) / 1000000",
)


def pipe_sheets(case: Case) -> Iterator[WorkingSheet]:
    if (umbrella := case.umbrella) is None:
        return
    sheet = WorkingSheet("The capacities of the pipes", "They are plastic, and per metre of width.")
    factor = partial_factors(case).steel
    design = capacities(umbrella, factor)
    sheet.given("F_s", factor)
    if umbrella.diameter is None or umbrella.spacing is None:
        formulas = tuple(
            f"{sheet.given(f'{letter}_k', getattr(umbrella, name) or 0.0)} / F_s"
            for letter, name in zip("NVM", CAPACITIES, strict=True)
        )
    else:
        formulas = TUBE_FORMULAS
        sheet.given("D", umbrella.diameter, "mm", "Outer diameter")
        if umbrella.thickness is None:
            sheet.given("d", 0.0, "mm", "Inner diameter: a solid bar")
        else:
            sheet.step("Inner diameter", "d", f"D - 2 * {sheet.given('t', umbrella.thickness, 'mm')}", "mm")
        sheet.given("s", umbrella.spacing, "m", "Spacing")
        sheet.step("Area of steel", "A", "π * (D**2 - d**2) / 4", "mm2")
        sheet.given("f_y", umbrella.yield_strength, "MPa")
        sheet.step("Design yield strength, with the partial factor on steel", "f_d", "f_y / F_s", "MPa")
    for letter, name, formula in zip("NVM", CAPACITIES, formulas, strict=True):
        if (value := design[name]) is not None:
            sheet.result(name, f"{letter}_0", formula, value)
    yield sheet


def bolt_sheets(case: Case) -> Iterator[WorkingSheet]:
    profile, given = Profile(case), case.face_bolts
    if (bolts := profile.bolts) is None or given is None:
        return
    note = "At z ahead of the face they hold n min(N_d, P_d + b z, b (L - z)). F is a partial factor."
    sheet = WorkingSheet("The tension of the face bolts", note)
    sheet.given("F_s", profile.factors.steel)
    sheet.given("F_b", profile.factors.bond)
    if given.number:
        area = sheet.given("A", case.section.area or 0.0, "m2", "Area of the face")
        sheet.step(
            "Bolts per square metre", "n", f"{sheet.given('i', given.number)} / {area}", "", bolts.density
        )
    else:
        sheet.given("n", bolts.density, "", "Bolts per square metre")
    sheet.given("L", bolts.length, "m", "Length ahead of the face")
    for label, letter, own, used in (
        ("Capacity of a bar", "N", given.capacity or 0.0, bolts.capacity),
        ("Capacity of a plate", "P", given.plate_capacity, bolts.plate),
    ):
        sheet.step(label, f"{letter}_d", f"{sheet.given(f'{letter}_k', own, 'kN')} / F_s", "kN", used)
    sheet.given("d", given.hole_diameter or 0.0, "mm")
    sheet.given("τ", given.bond_strength or 0.0, "kPa")
    sheet.step("Bond per metre of bolt", "b", "π * d * τ / F_b / 1000", "kN/m", bolts.bond)
    sheet.result("bolt_tension", "T_max", "n * min(N_d, (P_d + b * L) / 2, b * L)", bolts.peak)
    yield sheet


SHEETS = {UMBRELLA: pipe_sheets, FACE_BOLTS: bolt_sheets}


def reinforcement_sheets(case: Case) -> Iterator[WorkingSheet]:
    for kind in reinforcements(case):
        if kind in SHEETS:
            yield from SHEETS[kind](case)
