"""The working of a slab that decides the verdict. The equations are those of mechanics/spalling."""

import math

from tunnelcalc.case.model import Case
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.strength import reduced, required_factor
from tunnelcalc.mechanics.site import Site
from tunnelcalc.mechanics.spalling import LEAST_EXCESS, SEEPAGE_ERROR, Slab, openings
from tunnelcalc.working.sheet import WorkingSheet

NOTE = (
    "Each pressure is a mean over the slab's projected area. The program integrates the pore pressure and "
    f"the weight. The seepage is computed, so the proof counts {1 - SEEPAGE_ERROR:.0%} of the pore pressure, "
    f"and takes off another {LEAST_EXCESS:g} kPa."
)
CIRCLE = " Of the Mohr's circles within the strength, the one that resists most is stated."
# The results whose rounding the two pressures take. As in the verdict, it is against the failure.
ROUNDED_DOWN, ROUNDED_UP = "max_crown_pressure", "total_pressure"


def _resistance_of_back(sheet: WorkingSheet, site: Site, slab: Slab) -> None:
    parts, terms = list(openings(site, slab)), []
    for number, (bed, share, opening) in enumerate(parts, start=1):
        n, where = (f"_{number}", f", in {bed.name}") if len(parts) > 1 else ("", "")
        if bed.rock or bed.cut_off is not None:
            sheet.note = NOTE + CIRCLE
            sheet.given(f"P{n}", opening.centre, "kPa", f"Centre of Mohr's circle, effective{where}")
            sheet.given(f"R{n}", opening.radius, "kPa", f"Radius of Mohr's circle{where}")
            formula = f"R{n} / sin(ψ) - P{n}"
        else:
            sheet.given(f"c'{n}", bed.cohesion_at(slab.lowest), "kPa", f"Cohesion at the back{where}")
            sheet.given(f"φ'{n}", math.degrees(bed.friction), "deg", f"Friction angle at the back{where}")
            formula = f"c'{n} / tan(φ'{n})"
        sheet.step(f"Resistance of the back{where}", f"r{n}", formula, "kPa", opening.resistance)
        if n:
            terms.append(sheet.given(f"a{n}", share, "", f"Share of the back{where}") + f" * r{n}")
    if terms:
        sheet.step("Resistance of the back", "r", " + ".join(terms), "kPa", slab.resistance - slab.on_span)


def slab_sheet(case: Case, slab: Slab) -> WorkingSheet:
    """`slab` is that of the case at its required safety factor."""
    factor = required_factor(case)
    site = FaceLoad(Profile(reduced(case, factor))).site
    strengths = f", with the strengths divided by {factor:g}" if factor != 1 else ""
    sheet = WorkingSheet(f"A slab in the {slab.place}{strengths}", NOTE)
    sheet.given("L", site.span, "m", "Unsupported length")
    sheet.given("z", abs(slab.level), "m", "Middle of the slab, under the crown")
    sheet.given("t", slab.thickness, "m", "Greatest thickness")
    sheet.given("ψ", math.degrees(slab.angle), "deg", "Angle of the back to the movement")
    sheet.given("u", slab.pore_pressure, "kPa", "Pore pressure on the back")
    sheet.given("w", slab.weight, "kPa", "Weight towards the tunnel")
    _resistance_of_back(sheet, site, slab)
    sheet.given("p_s", slab.on_span, "kPa", "Support pressure on the slab, total")
    sheet.result(ROUNDED_DOWN, "q_push", "u + w", slab.pore_pressure + slab.weight, "Seepage and weight push")
    sheet.result(ROUNDED_UP, "q_hold", "r + p_s", slab.resistance, "Ground and support hold")
    formula = f"{1 - SEEPAGE_ERROR:g} * u + w - r - {LEAST_EXCESS:g}"
    sheet.step("Support pressure needed, at least", "p_min", formula, "kPa", slab.excess + slab.on_span)
    sheet.step("Shortfall of the support", "e", "p_min - p_s", "kPa", slab.excess)
    return sheet
