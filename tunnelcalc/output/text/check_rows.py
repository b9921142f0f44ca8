"""The checks of a case, as rows of text that the terminal, markdown and the report all lay out."""

from collections.abc import Iterable

from tunnelcalc.case.model import Case
from tunnelcalc.ground.checks import Check, Outcome
from tunnelcalc.ground.window import has_window
from tunnelcalc.output import pressure_unit
from tunnelcalc.output.pressure_unit import PressureUnit
from tunnelcalc.rounding import Direction, up

CHECKS = ("Check", "Demand", "Limit", "Unit", "Utilisation", "Result", "What is compared; total pressures")
CHECK_NUMBERS = (1, 2, 4)  # the columns that hold them
OUTCOMES: dict[Outcome, str] = {"fails": "FAILS", "not_proven": "not proven", "passes": "passes"}
ROOF_REMARK = "one mechanism only; not an allowable round"
# By the name of a check, and its unit.
_COMPARED = {
    ("collapse", ""): "required / safety factor",
    ("collapse", "m"): "round / longest span",
    ("collapse", "kPa"): "required / set pressure, at the axis",
    ("water_crown", "kPa"): "pore / set pressure, at the crown",
    ("water_invert", "kPa"): "pore / set pressure, at the invert",
    ("blow_out", "kPa"): "set pressure / limit, at the crown",
    ("operating_range", "kPa"): "set pressure and the nearer end, at the crown",
    ("roof", "m"): ROOF_REMARK,
    ("local_failure", "kPa"): "load / resistance of the face alone",
    ("floor", "kN"): "net uplift / shear round the floor",
    ("floor", "kN/m"): "net uplift / shear round the floor",
    ("membrane", "kN/m3"): "grains' weight / what slurry holds",
    ("membrane", "m/s"): "permeability / most with no d10",
}


def is_open_ended(check: Check) -> bool:
    """Whether the search for a safety factor stopped at the required one, so that the margin is not known."""
    return check.name == "collapse" and check.passed and not check.unit and check.limit == check.demand


def utilisation(check: Check) -> float | None:
    """A check passes up to 1. A limit of 0 or less gives no ratio."""
    if check.demand is None or check.limit is None or check.limit <= 0 or is_open_ended(check):
        return None
    return max(check.demand, 0.0) / check.limit


def _check_number(value: float | None, unit: str, direction: Direction) -> str:
    if value is None or unit == "m/s":
        return "-" if value is None else f"{value:.1e}"
    shown = pressure_unit.chosen() if unit == "kPa" else PressureUnit(unit, 0)
    return shown.text(value, direction, {"": 3, "m": 2, "kN": 0}.get(unit, 1))


def check_cells(check: Check) -> list[str]:
    limit, used = _check_number(check.limit, check.unit, "down"), utilisation(check)
    return [
        check.name,
        _check_number(check.demand, check.unit, "up"),
        f"at least {limit}" if is_open_ended(check) else limit,
        pressure_unit.chosen().name if check.unit == "kPa" else check.unit,
        "-" if used is None else up(used, 2),
        OUTCOMES[check.outcome],
        "; ".join(filter(None, (_COMPARED.get((check.name, check.unit)), check.level))),
    ]


def shown_checks(case: Case, checks: Iterable[Check]) -> list[Check]:
    """The failed ones first. An open face cannot blow out, and 0 kPa against 0 says nothing of it."""
    kept = (
        check
        for check in checks
        if has_window(case) or not (check.passed and (check.name == "blow_out" or check.limit == 0))
    )
    return sorted(kept, key=lambda check: list(OUTCOMES).index(check.outcome))
