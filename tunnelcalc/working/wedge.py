"""The working of the silo and the wedge. The equations are those of mechanics/silo_wedge."""

import math
from collections.abc import Iterator

from tunnelcalc.case.model import Case
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.wedges import Part
from tunnelcalc.mechanics.bolts import BoltTension
from tunnelcalc.mechanics.silo_wedge import SiloWedge, SoilSlice
from tunnelcalc.results.result import Result, drawing_of
from tunnelcalc.working.balance import limit_steps
from tunnelcalc.working.sheet import WorkingSheet
from tunnelcalc.working.stresses import TERMS_PER_LINE

SLICES_NOTE = "The slices over the wedge are numbered from the surface down, and t is the thickness of one."


def _silo_slice(sheet: WorkingSheet, i: int, piece: SoilSlice, above: str) -> str:
    """Janssen's equation through one slice, from the total stress `above` it."""
    t, c = f"t_{i}", sheet.given(f"c_{i}", piece.cohesion, "kPa")
    label, symbol = f"Total stress in the silo, under slice {i}", f"σ_{i}"
    if not piece.friction:
        return sheet.step(label, symbol, f"max({above} + (γ_{i} - {c} / r) * {t}, 0)", "kPa")
    weight, water = f"γ_{i}", ""
    if piece.base_water:
        weight = sheet.given(f"γ'_{i}", piece.buoyant_weight, "kN/m3")
        water = f" + {sheet.given(f'u_{i}', piece.base_water, 'kPa')}"
    if piece.top_water:
        difference = f"{above} - {sheet.given(f'u_top{i}', piece.top_water, 'kPa')}"
        above = f"({difference})" if sheet[above] >= piece.top_water else f"max({difference}, 0)"
    if not sheet["K"]:
        return sheet.step(label, symbol, f"max({above} + ({weight} - {c} / r) * {t}, 0){water}", "kPa")
    friction = f"K * tan({sheet.given(f'φ_{i}', math.degrees(piece.friction), 'deg')})"
    decay = sheet.step(f"Decay through slice {i}", f"k_{i}", f"exp(-{friction} * {t} / r)")
    gained = f"({weight} * r - {c}) / ({friction}) * (1 - {decay})"
    return sheet.step(label, symbol, f"max({gained} + {above} * {decay}, 0){water}", "kPa")


def _load_on_top(sheet: WorkingSheet, wedge: SiloWedge) -> str:
    """The total stress on the wedge's top, as a formula."""
    silo, weights = wedge.silo, []
    stress = sheet.given("σ_0", silo.surcharge, "kPa", "Load on the surface, with any free water")
    for i, piece in enumerate(silo.slices, start=1):
        weight = sheet.given(f"γ_{i}", piece.unit_weight, "kN/m3")
        weights.append(f"{weight} * {sheet.given(f't_{i}', piece.thickness, 'm')}")
    if silo.unarched < 1:
        sheet.given("K", silo.coefficient, "", "Lateral coefficient in the silo")
        sheet.step("Hydraulic radius of the silo", "r", "B * L / (2 * (B + L))", "m")
        for i, piece in enumerate(silo.slices, start=1):
            stress = _silo_slice(sheet, i, piece, stress)
    if not silo.unarched:
        return stress
    full = sheet.step("Full overburden on the wedge, total", "σ_full", " + ".join(["σ_0", *weights]), "kPa")
    if silo.unarched == 1:
        return full
    share = sheet.given("λ", silo.unarched, "", "Share of the face's height that this wedge takes")
    label = "Total stress, from the silo's toward the full overburden"
    return sheet.step(label, "σ_top", f"{stress} + {share} * ({full} - {stress})", "kPa")


def _face_means(sheet: WorkingSheet, wedge: SiloWedge) -> str:
    """Gives h, γ, c and φ. Returns the symbol of the unit weight that the wedge's own weight takes."""
    height, weight, cohesion, friction = wedge.means()
    sheet.given("h", height, "m", "Height of the wedge")
    which = "effective" if wedge.is_effective else "total"
    weights = [piece.buoyant_weight if wedge.is_effective else piece.unit_weight for piece in wedge.face]
    for symbol, label, unit, mean, values in (
        ("γ", f"Unit weight in the wedge, {which}", "kN/m3", weight, weights),
        ("c", "Cohesion in the wedge", "kPa", cohesion, [piece.cohesion for piece in wedge.face]),
        ("φ", "Friction angle in the wedge", "deg", math.degrees(friction), _angles(wedge)),
    ):
        if math.isclose(min(values), max(values)):
            sheet.given(symbol, mean, unit, label)
        elif len(values) > TERMS_PER_LINE:
            sheet.given(symbol, mean, unit, f"{label}: mean by thickness")
        else:
            terms = []
            for i, (value, piece) in enumerate(zip(values, wedge.face, strict=True), start=1):
                thickness = sheet.given(f"h_{i}", piece.thickness, "m")
                terms.append(f"{sheet.given(f'{symbol}_f{i}', value, unit)} * {thickness}")
            sheet.step(f"{label}: mean by thickness", symbol, f"({' + '.join(terms)}) / h", unit, mean)
    if math.isclose(heavier := wedge.wedge_unit_weight(), weight):
        return "γ"
    return sheet.given("γ_V", heavier, "kN/m3", "The same unit weight, as a mean by volume")


def _angles(wedge: SiloWedge) -> list[float]:
    return [math.degrees(piece.friction) for piece in wedge.face]


def _side_coefficient(sheet: WorkingSheet, wedge: SiloWedge) -> None:
    label = "Lateral coefficient on the sides"
    if isinstance(given := wedge.side_coefficient, str):
        at_rest = "1 - sin(φ)"
        sheet.step(label, "K_s", at_rest if given == "k0" else f"({at_rest} + tan(45 - φ / 2)**2) / 2")
    else:
        sheet.given("K_s", given, "", label)


def _mean_tension(sheet: WorkingSheet, bolts: BoltTension, length: float) -> str:
    """The bolts cross the wedge's base from the face to L ahead of it. Their tension is linear by pieces."""
    places = [*(z for z in bolts.kinks if z < length), length]
    for i, z in enumerate(places):
        sheet.given(f"x_{i}", z, "m")
        sheet.given(f"T_{i}", bolts.at(z), "kPa", f"Tension of the bolts {z:.2f} m ahead of the face")
    pieces = (f"(T_{i} + T_{i + 1}) / 2 * (x_{i + 1} - x_{i})" for i in range(len(places) - 1))
    return sheet.step("Their mean tension", "T_m", f"({' + '.join(pieces)}) / L", "kPa", bolts.mean(length))


def place_of(part: Part, height: float) -> str:
    if (part.low, part.high) == (-height, 0.0):
        return "The wedge behind the whole face governs."
    return f"The wedge from {abs(part.high):.2f} to {-part.low:.2f} m under the crown governs."


def wedge_steps(sheet: WorkingSheet, part: Part, load: FaceLoad) -> None:
    """From the silo to the force P that holds the wedge, and the earth pressure e."""
    wedge, forces, profile = part.wedge, part.forces, load.profile
    sheet.given("B", wedge.width, "m", "Width of the wedge")
    weight = _face_means(sheet, wedge)
    _side_coefficient(sheet, wedge)
    sheet.given("θ", math.degrees(forces.angle), "deg", "Slope of the worst wedge's base")
    sheet.step("Length of the wedge's top", "L", "h / tan(θ)", "m", forces.length)
    top = _load_on_top(sheet, wedge)
    if water := wedge.top_water():
        top = f"max({top} - {sheet.given('u_top', water, 'kPa')}, 0)"
    label = f"Stress on the wedge's top, {'effective' if wedge.is_effective else 'total'}"
    sheet.step(label, "σ_v", top, "kPa", forces.stress)
    sheet.step("Load on the wedge", "Q", "B * L * σ_v", "kN", forces.load)
    sheet.step("Weight of the wedge", "W", f"B * L * h * {weight} / 2", "kN", forces.weight)
    shear = f"h * L * (c + 2 * K_s * tan(φ) * (σ_v / {wedge.side_divisor:g} + γ * h / 6))"
    sheet.step("Shear on both sides", "T", shear, "kN", forces.sides)
    sheet.step("Cohesion on the base", "C", "c * B * h / sin(θ)", "kN", forces.base_cohesion)
    balance = "((Q + W) * (sin(θ) - cos(θ) * tan(φ)) - T - C) / (cos(θ) + sin(θ) * tan(φ))"
    if wedge.bolts:
        tension = _mean_tension(sheet, wedge.bolts, forces.length)
        balance += " - " + sheet.step("Pull of the bolts", "P_b", f"{tension} * B * h", "kN", forces.bolts)
    sheet.step("Force that holds this wedge", "P", balance, "kN", forces.face_force)
    earth = "P / (B * h)"
    if load.is_drained:
        water = profile.mean_pore_pressure(part.low, part.high)
        sheet.given("u_mean", water, "kPa", "Mean pore pressure on this wedge's face")
        earth += "" if wedge.is_effective else " - u_mean"
    label = f"Mean pressure on this wedge's face, {'effective' if load.is_drained else 'total'}"
    sheet.step(label, "e", earth, "kPa", part.earth)


def wedge_sheets(case: Case, result: Result) -> Iterator[WorkingSheet]:
    if (part := drawing_of(result, Part)) is None:
        return
    load, height = FaceLoad(Profile(case)), case.section.height
    sheet = WorkingSheet("The silo and the wedge", f"{place_of(part, height)} {SLICES_NOTE}")
    wedge_steps(sheet, part, load)
    sheet.given("H", height, "m")
    sheet.result("earth_force", "E", "e * B * H", part.earth * part.wedge.width * height)
    limit = "e"
    beyond = load.variation.mean(part.low, part.high)
    if load.is_drained and (load.medium is not None or not math.isclose(beyond, sheet["u_mean"])):
        label = "Pore pressure on the face, taken off the total"
        limit += f" + u_mean - {sheet.given('u', load.pore_pressure, 'kPa', label)}"
    if (limit != "e" or not load.is_drained) and abs(rise := beyond - load.pore_pressure) > 1e-9:
        label = "The support's mean on this wedge, less that at the axis"
        limit += f" - {sheet.given('Δp_m', rise, 'kPa', label)}"
    limit_steps(sheet, load, result, limit)
    yield sheet
