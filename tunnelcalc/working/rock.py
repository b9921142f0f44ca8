"""The working of a rock's constants."""

from collections.abc import Iterator

from tunnelcalc.case.model import Case
from tunnelcalc.ground.strength import NO_FACTORS, partial_factors, rock_mass
from tunnelcalc.working.sheet import WorkingSheet


def rock_sheets(case: Case) -> Iterator[WorkingSheet]:
    note = "The rock fails at σ_1 = σ_3 + σ_ci (m_b σ_3 / σ_ci + s)^a (Hoek, Carranza-Torres & Corkum 2002)."
    if partial_factors(case) != NO_FACTORS:
        note += " The partial factors act on c and tan(φ) of each line of that envelope."
    for index, soil in enumerate(case.ground.layers or (case.ground,), start=1):
        if (rock := rock_mass(case, soil, NO_FACTORS)) is None:
            continue
        sheet = WorkingSheet(
            f"The rock mass of layer {index}" if case.ground.layers else "The rock mass", note
        )
        sheet.given("GSI", soil.gsi or 0.0)
        sheet.given("D", soil.disturbance or 0.0)
        sheet.given("m_i", soil.mi or 0.0)
        sheet.given("σ_ci", rock.ucs, "kPa", "Strength of the intact rock")
        sheet.step("Constant of the rock mass", "m_b", "m_i * exp((GSI - 100) / (28 - 14 * D))", "", rock.mb)
        sheet.step("Its cohesive constant", "s", "exp((GSI - 100) / (9 - 3 * D))", "", rock.s)
        sheet.step("Its exponent", "a", "1 / 2 + (exp(-GSI / 15) - exp(-20 / 3)) / 6", "", rock.a)
        sheet.step("Unconfined strength of the rock mass", "σ_c", "σ_ci * s**a", "kPa")
        sheet.step("Its tensile strength", "σ_t", "s * σ_ci / m_b", "kPa", rock.tensile_strength)
        yield sheet
