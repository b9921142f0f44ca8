"""The working of the loads' equivalent surcharge. The equations are those of ground/loads."""

from collections.abc import Iterator

from tunnelcalc.case.model import Case
from tunnelcalc.ground.loads import equivalent_surcharge, spreads, square_side
from tunnelcalc.working.sheet import WorkingSheet

NOTE = (
    "I is Boussinesq's vertical stress under a load of 1, averaged over a square above the face, at the "
    "depth between the load and the axis where it is greatest. This rule is the program's own."
)


def load_sheets(case: Case) -> Iterator[WorkingSheet]:
    if not case.ground.loads:
        return
    sheet, terms = WorkingSheet("The loads, as a uniform surcharge", NOTE), []
    sheet.given("B", square_side(case), "m", "Side of the square")
    for i, (load, depth, share) in enumerate(spreads(case), start=1):
        name = f"load {i}" + (f" ({load.name})" if load.name else "")
        sheet.given(f"q_{i}", load.pressure, "kPa", f"Pressure of {name}")
        sheet.given(f"z_{i}", depth, "m", f"Worst depth under the surface, {name}")
        sheet.given(f"I_{i}", share, "", f"Share of the pressure at that depth, {name}")
        terms.append(f"q_{i} * I_{i}")
    sheet.result("equivalent_surcharge", "q_eq", " + ".join(terms), equivalent_surcharge(case))
    yield sheet
