"""The working of a method that has only a balance: its terms, each as a share of the answer."""

from collections.abc import Iterator

from tunnelcalc.case.model import Case
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.slurry import soaking
from tunnelcalc.results.quantities import QUANTITIES, Number, Q
from tunnelcalc.results.result import Result
from tunnelcalc.working.sheet import WorkingSheet

LOSS = "Lost with the slurry that infiltrates beyond the wedge"
NEGLIGIBLE = 1e-3  # kPa or m; a smaller term is rounding error, and gets no line


def limit_steps(sheet: WorkingSheet, load: FaceLoad, result: Result, formula: str) -> None:
    """From the formula of the pressure that the ground needs, to the total pressure to apply."""
    limit, total, label = (
        result.get(Q.signed_pressure),
        result.get(Q.total_pressure),
        result.label("signed_pressure"),
    )
    if soaked := soaking(load):
        formula = sheet.step("Pressure that must reach the ground", "p_net", formula, "kPa")
        if limit is not None:
            formula += " + " + sheet.given("Δp_s", soaked.loss(limit + load.pore_pressure), "kPa", LOSS)
    if limit is None:
        return
    sheet.result("signed_pressure", "p_lim", formula, limit, label)
    if total is None or total == limit:
        return
    formula = "p_lim"
    if load.pore_pressure:
        if "u" not in sheet:
            sheet.given("u", load.pore_pressure, "kPa", QUANTITIES["pore_pressure"].label)
        formula += " + u"
    if (least := load.least_total()) > limit + load.pore_pressure:
        label = "Total pressure at the axis that fills the face and holds any water"
        formula = f"max({formula}, {sheet.given('p_fill', least, 'kPa', label) if least else 0})"
    sheet.result("total_pressure", "p_tot", formula, total)


def balance_sheets(case: Case, result: Result) -> Iterator[WorkingSheet]:
    """Rates of work are divided by the flux here, so that a checker adds pressures."""
    balance = result._balance
    if balance is None or (answer := result.get(Number("", name=balance.gives))) is None:
        return
    unit, divisor = QUANTITIES[balance.gives].unit, balance.divisor[1] if balance.divisor else 1.0
    letter = "p" if unit == "kPa" else "s"
    sheet = WorkingSheet("Balance", balance.note)
    if balance.divisor:
        what = balance.divisor[0]
        sheet.note += (
            f" Each term is divided by the {what[0].lower()}{what[1:]}, so it is a share of the answer."
        )
        sheet.note = sheet.note.strip()
    shares = [(label, term / divisor) for label, term in balance.terms if abs(term / divisor) > NEGLIGIBLE]
    terms = [sheet.given(f"{letter}_{i}", share, unit, label) for i, (label, share) in enumerate(shares, 1)]
    formula = " + ".join(terms) or "0"
    if balance.gives == Q.signed_pressure.name:
        limit_steps(sheet, FaceLoad(Profile(case)), result, formula)
    else:
        sheet.result(balance.gives, f"{letter}_lim", formula, answer, result.label(balance.gives))
    yield sheet
