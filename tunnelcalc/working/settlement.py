"""The working of the settlement trough. The equations are those of ground/settlement."""

from collections.abc import Iterator

from tunnelcalc.case.model import Case
from tunnelcalc.ground.face_load import applied_pressure
from tunnelcalc.ground.settlement import LEAST_LOAD_FACTOR, Trough
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result, drawing_of
from tunnelcalc.working.sheet import WorkingSheet
from tunnelcalc.working.stresses import TERMS_PER_LINE

NOTE = "Above the axis, each layer has the thickness t and the trough width K."


def _volume_loss(sheet: WorkingSheet, case: Case, result: Result, trough: Trough) -> None:
    if (number := result.get(Q.load_number)) is None:
        sheet.result("volume_loss", "V_L", "", trough.volume_loss)
        return
    sheet.result("axis_stress", "σ_axis", "", result.get(Q.axis_stress) or 0.0)
    sheet.given("p", applied_pressure(case) or 0.0, "kPa", "Set pressure at the axis, total")
    sheet.result("mean_strength", "s_u", "", result.get(Q.mean_strength) or 0.0)
    sheet.result("load_number", "N", "(σ_axis - p) / s_u", number)
    sheet.result("stability_number", "N_c", "", result.get(Q.stability_number) or 0.0)
    formula = f"0.23 * exp(4.4 * max(N / N_c, {LEAST_LOAD_FACTOR}))"
    sheet.result("volume_loss", "V_L", formula, trough.volume_loss, "Volume loss, by Macklin (1999)")


def settlement_sheets(case: Case, result: Result) -> Iterator[WorkingSheet]:
    if (trough := drawing_of(result, Trough)) is None:
        return
    sheet = WorkingSheet("The settlement trough", NOTE)
    sheet.given("A", trough.area, "m2", "Area of the section")
    _volume_loss(sheet, case, result, trough)
    terms = [
        f"{sheet.given(f'K_{n}', layer.width)} * {sheet.given(f't_{n}', layer.thickness, 'm')}"
        for n, layer in enumerate(trough.layers, start=1)
    ]
    formula = " + ".join(terms) if len(terms) <= TERMS_PER_LINE else ""
    sheet.result("inflection_offset", "i", formula, trough.inflection)
    formula = "1000 * V_L / 100 * A / (sqrt(2 * π) * i)"
    sheet.result("max_settlement", "S_max", formula, trough.max_settlement)
    sheet.result("max_slope", "m_max", "S_max / 1000 / i * exp(-0.5)", trough.max_slope)
    for n, offset in enumerate((case.settlement and case.settlement.offsets) or (), start=1):
        formula = f"S_max * exp(-0.5 * ({sheet.given(f'x_{n}', offset, 'm')} / i)**2)"
        sheet.result("max_settlement", f"S_{n}", formula, trough.at(offset), f"Settlement at {offset:g} m")
    yield sheet
