"""The working of the longest round. The equations are those of mechanics/round_length."""

import math
from collections.abc import Iterator

from tunnelcalc.case.model import Case
from tunnelcalc.ground.profile import Profile, needed_width
from tunnelcalc.results.quantities import Number, Q
from tunnelcalc.results.result import Result
from tunnelcalc.working.balance import balance_sheets
from tunnelcalc.working.sheet import WorkingSheet


def round_sheets(case: Case, result: Result) -> Iterator[WorkingSheet]:
    profile = Profile(case)
    sheet = WorkingSheet("The column over the crown", "B is the width, H the height and C the cover.")
    for symbol, length in (("B", needed_width(case)), ("H", profile.height), ("C", profile.cover)):
        sheet.given(symbol, length, "m")
    sheet.given("φ", math.degrees(profile.face[0].friction), "deg", "Friction angle")

    def step(quantity: Number, symbol: str, formula: str) -> None:
        sheet.result(quantity.name, symbol, formula, result.get(quantity) or 0.0)

    step(Q.theta, "θ", "")
    slope = "atan(tan(φ) + sqrt((tan(φ)**2 + 1) * tan(φ) / (tan(φ) - tan(θ))))"
    step(Q.beta, "β", slope)
    coefficient = "(tan(β) - tan(φ)) / (tan(β) * (1 + tan(β) * (tan(φ) - tan(θ)) + tan(φ) * tan(θ)))"
    step(Q.lambda_, "λ", coefficient)
    step(Q.wedge_length, "L", "H / tan(β)")
    if result.get(Q.crown_span) is not None:
        sheet.step("Width of the column that one side carries", "b", "C * λ * tan(θ)", "m")
        step(Q.crown_span, "s_crown", "B * b / (B - b)")
    yield sheet
    yield from balance_sheets(case, result)
