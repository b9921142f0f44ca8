"""The list of methods. A solver's module is imported only when it runs, which keeps start-up short."""

import math
from dataclasses import replace
from enum import Enum, auto
from functools import cache
from importlib import import_module
from typing import NamedTuple

from tunnelcalc.case import keys
from tunnelcalc.case.model import Case, Default
from tunnelcalc.case.suspicions import input_notices
from tunnelcalc.errors import CaseError, NotApplicableError, SolverError
from tunnelcalc.ground.face_load import applied_pressure
from tunnelcalc.ground.loads import equivalent_surcharge
from tunnelcalc.ground.premises import premise_notices, premises
from tunnelcalc.ground.slurry import behind_membrane, case_soaking
from tunnelcalc.ground.strength import NO_FACTORS, factor_notices, partial_factors, rock_masses
from tunnelcalc.notices import Notice, by_severity
from tunnelcalc.results.quantities import QUANTITIES, Q
from tunnelcalc.results.result import Result, Value
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.method import Method, Use
from tunnelcalc.solvers.omissions import case_as_read, omission_notices, omitted_inputs

WINDOW_SETTINGS = "wedge"  # the section that the DAUB window reads, whichever method checks it
LEAST_EXCESS = 1e-6  # kPa; a total pressure that is higher by less is so by rounding alone


class OptionGroup(Enum):
    """Command-line options that only some methods take."""

    BLOCK = auto()
    MESH = auto()
    FIELD = auto()


class Listing(NamedTuple):
    """What the command line needs to know of a method without importing it."""

    module: str  # in solvers/
    question: str
    example: str = "case.yaml"
    options: tuple[OptionGroup, ...] = ()
    gives_pressure: bool = True  # only then can `design` use it
    settings: str | None = None  # the section of the case that is this method's own
    in_3d_of: str | None = None  # the command that runs it under --dimension 3; it then has none of its own


METHODS = {
    "freespan": Listing(
        "freespan",
        "Collapse pressure of a face with an unsupported length, or free span (2D, three blocks).",
        "case.yaml --vary free_span.length=0:3:0.5",
    ),
    "umbrella": Listing(
        "umbrella",
        "Collapse pressure under a pipe umbrella, and the overlap that it needs (2D).",
        "case.yaml --set umbrella.spacing=0.3",
    ),
    "citygate": Listing(
        "citygate",
        "Collapse pressure of a face of any shape (3D, rotating block).",
        "case.yaml --plot block.png",
        (OptionGroup.BLOCK,),
    ),
    "span-lem": Listing(
        "span_lem",
        "Longest unsupported round under shallow cover (limit equilibrium).",
        "case.yaml --table sections.csv -o spans.xlsx",
        gives_pressure=False,
        settings="span_lem",
    ),
    "wedge": Listing(
        "wedge",
        "Wedge-and-silo pressure, and the DAUB window of a closed shield (3D).",
        "case.yaml --set ground.water_table=2",
        settings=WINDOW_SETTINGS,
    ),
    "clay": Listing(
        "clay",
        "Collapse pressure in undrained clay, by the stability number.",
        "case.yaml --set ground.friction_angle=0 --set ground.cohesion=60",
    ),
    "bounds": Listing(
        "bounds",
        "A pressure at which the face is proven to stand (lower- and upper-bound finite elements).",
        "case.yaml --gap 1",
        (OptionGroup.MESH, OptionGroup.FIELD),
    ),
    "bounds-3d": Listing("bounds_3d", "The same for the real section.", in_3d_of="bounds"),
}
COMMAND_METHODS = tuple(name for name, listing in METHODS.items() if not listing.in_3d_of)
PRESSURE_METHODS = tuple(name for name in COMMAND_METHODS if METHODS[name].gives_pressure)
PROOF = "bounds"  # the method on which a verdict rests, and that tests a design
PROOF_3D = "bounds-3d"  # the same, where plane strain does not settle it
BLOCK = "citygate"  # the quick upper bound for the real section


def in_dimension(name: str, dimension: int | None) -> str:
    """The method that a command runs."""
    in_3d = (own for own, listing in METHODS.items() if listing.in_3d_of == name and dimension == 3)
    return next(in_3d, name)


def plane_mechanism(has_umbrella: bool) -> str:
    """The quick method for a heading with an unsupported length."""
    return "umbrella" if has_umbrella else "freespan"


@cache
def get_method(name: str) -> Method:
    if name not in METHODS:
        raise CaseError(f"unknown method '{name}'. Use one of: {', '.join(METHODS)}.")
    method: Method = import_module(f"tunnelcalc.solvers.{METHODS[name].module}").METHOD
    QUANTITIES.update(method.quantities)
    return method


def _water_governs(result: Result) -> list[Notice]:
    total, collapse, pore = map(result.get, (Q.total_pressure, Q.collapse_pressure, Q.pore_pressure))
    if total is not None and collapse is not None and total > collapse + (pore or 0.0) + LEAST_EXCESS:
        message = (
            "The total pressure is more than the ground needs. It fills the face to the crown, and holds "
            "any water."
        )
        return [Notice("water-governs", message)]
    return []


def _defaults(method: Method, case: Case, values: dict[str, Value]) -> dict[str, Value]:
    """The declared defaults that this method reads and that the case did not write."""
    read = ("ground.surcharge", *method.sections)
    has_heads = any(layer.piezometric_depth is not None for layer in case.ground.layers)
    if (case.ground.water_table is not None or has_heads) and Q.pore_pressure.name in method.results:
        read += ("ground.water_unit_weight",)
    if case.support.type == "slurry" and any(soil.d10 for soil in (case.ground, *case.ground.layers)):
        read += ("support.slurry_yield_point",)
    if method.inputs.face_bolts.is_counted:
        read += ("face_bolts",)
    if case.umbrella and case.umbrella.diameter is None:
        values = {key: value for key, value in values.items() if key != "umbrella.yield_strength"}
    assumed = {
        key: value
        for key, value in values.items()
        if key.startswith(read)
        and key not in case.given
        and value == keys.DEFAULTS[keys.split(key)[0]][keys.split(key)[1]]
    }
    support = case.support
    if support.is_shield and isinstance(support.medium_unit_weight, Default):
        assumed["support.medium_unit_weight"] = float(support.medium_unit_weight)
    if support.is_open and support.face_pressure is None and support.face_force is None:
        assumed["support.face_pressure"] = 0.0
    for name, factor in partial_factors(case)._asdict().items():
        if factor != 1 and getattr(case.factors, name) is None:
            assumed[f"factors.{name}"] = factor
    return assumed


def will_answer(name: str, case: Case) -> bool:
    """Whether a method is sure to apply to a case. That takes no solve."""
    method = get_method(name)
    if method.screen is None:
        return False
    try:
        applied_pressure(case)
        method.screen(case_as_read(method.inputs, case))
    except NotApplicableError:
        return False
    return True


def _refusal(error: NotApplicableError, case: Case) -> str:
    """The reason, and those of the methods that it suggests which will answer this case."""
    others = [name for name in error.instead if will_answer(name, case)]
    if not others:
        return str(error)
    *first, last = (f"`{name}`" for name in others)
    advice = f"Use {', '.join(first)} or {last}" if first else f"Use {last}"
    return f"{error} {advice}."


def _solve(method: Method, case: Case, options: Options) -> Result:
    if method.inputs.rock is Use.BY_TANGENT and rock_masses(case, NO_FACTORS):
        from tunnelcalc.solvers.tangents import solve_by_tangents

        return solve_by_tangents(method, case, options)
    return method.solve(case, options)


def _solve_with_slurry(method: Method, case: Case, options: Options) -> Result:
    if (soaked := case_soaking(case)) is None or Q.signed_pressure.name not in method.results:
        return _solve(method, case, options)
    from tunnelcalc.solvers.soaked import solve_soaked

    # A bracket reads the case's pressure, and runs other methods. All that must be as the ground gets it.
    own = behind_membrane(case, soaked) if method.is_bracket else case
    return solve_soaked(lambda options: _solve(method, own, options), case, soaked, options)


def run_method(name: str, case: Case, options: Options) -> Result:
    """Solve a valid case, and complete the result with what every method reports."""
    method = get_method(name)
    try:
        result = _solve_with_slurry(method, case_as_read(method.inputs, case), options)
    except NotApplicableError as error:
        result = Result(status="not_applicable", message=_refusal(error, case))
    except (ArithmeticError, ValueError) as error:
        if isinstance(error, CaseError):
            raise
        raise SolverError(f"{name} failed on this case ({error})") from error
    for key, value in (*result.results.items(), *result.parameters.items()):
        if isinstance(value, float) and not math.isfinite(value):
            raise SolverError(f"{name} gave no finite {key}")
    if result.get(Q.total_pressure) is not None and method.proves(case):
        result = replace(result, is_proof=True)
    if options.probing:
        return result
    values = keys.flatten(case)
    slips = input_notices(case)
    if result.status == "not_applicable":
        return replace(result, method=name, warnings=tuple(slips))
    results = {
        key: result.results.get(key)
        for key in method.results
        if key in result.results or key not in method.occasional
    }
    if case.ground.loads:
        results[Q.equivalent_surcharge.name] = equivalent_surcharge(case)
    return replace(
        result,
        method=name,
        results=results,
        parameters={key: result.parameters.get(key) for key in method.parameters},
        warnings=by_severity(
            (
                *slips,
                *factor_notices(case),
                *result.warnings,
                *_water_governs(result),
                *premise_notices(case),
                *omission_notices(method.inputs, case, {notice.code for notice in result.warnings}),
            )
        ),
        premises=(*result.premises, *premises(case)),
        omits=(*result.omits, *omitted_inputs(method.inputs, case)),
        assumed={**_defaults(method, case, values), **result.assumed},
    )
