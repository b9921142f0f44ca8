"""`compare` on layered, wet and supported cases: what must hold between its records."""

import math
import random
import re
import time
import warnings
from dataclasses import replace

from tests.soak.checks import Finding
from tunnelcalc import Case, Factors, FreeSpan, Geometry, Ground, Layer, Support, solve
from tunnelcalc.batch.task import Run, Task, execute
from tunnelcalc.case import keys
from tunnelcalc.case.model import Default
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.output.text.words import input_text
from tunnelcalc.reading.draft import Draft, Entry
from tunnelcalc.searches.options import Options
from tunnelcalc.studies.umbrellas import STANDARD

TYPES = (None, "open", "slurry", "epb", "air")
MEDIA = {"slurry": 12, "epb": 15, "air": 0}  # kN/m3, as documented
MESH = {"gap": "8%", "max_elements": 1200}  # a wider bracket is as true, and far quicker


def _layer(rng, thickness):
    weight = round(rng.uniform(16.5, 22), 1)
    if rng.random() < 0.3:
        strength = {"undrained_strength": rng.randint(25, 150), "strength_gradient": rng.choice([0, 2, 6])}
    else:
        strength = {"cohesion": rng.choice([0, 3, 12, 40]), "friction_angle": rng.randint(20, 40)}
    return Layer(thickness=thickness, unit_weight=weight, **strength)


def draw(seed):
    """Its numbers are short, so that they print in full."""
    rng, kind = random.Random(f"supported {seed}"), TYPES[seed % len(TYPES)]
    height = rng.randint(5, 13)
    cover = round(height * rng.uniform(0.6, 3.5), 1)
    depths = sorted(rng.sample(range(1, int(cover + height) + 3), rng.choice([0, 1, 1, 2, 3])))
    thicknesses = [b - a for a, b in zip([0, *depths], depths, strict=False)]
    is_dry = rng.random() < (0.6 if kind == "open" else 0.15)
    ground = Ground(
        layers=tuple(_layer(rng, thickness) for thickness in [*thicknesses, None]),
        water_table=None if is_dry else round(rng.uniform(-0.3, 1) * (cover + height), 1),
        surcharge=rng.choice([0, 20]),
    )
    shape = rng.choice([{"shape": "circle", "diameter": height}, {"height": height, "width": height + 2}])
    span, umbrella = FreeSpan(), None
    if rng.random() < (0.25 if kind in MEDIA else 0.8):
        span = FreeSpan(length=rng.choice([0.5, 1, 2]), pressure=rng.choice([None, "face", "none"]))
    if rng.random() < (0.6 if span.length else 0.1):
        layout = rng.choice([{}, {"length": 15, "overlap": rng.randint(4, 13)}, {"start": 3}])
        umbrella = replace(rng.choice(STANDARD), inclination=rng.choice([0, 3, 5, 10]), **layout)
    medium = (
        {"medium_unit_weight": rng.choice([6, 11, 17])}
        if kind in (None, "epb") and rng.random() < 0.4
        else {}
    )
    case = Case(
        ground=ground,
        geometry=Geometry(cover=cover, **shape),
        free_span=span,
        umbrella=umbrella,
        support=Support(type=kind, **medium),
        factors=rng.choice([Factors(), Factors(), Factors(set="ec7-m2"), Factors(safety_factor=1.3)]),
    )
    if FaceLoad(Profile(case)).has_seepage:  # which has rules of its own, in open_face.py
        case = replace(case, ground=replace(ground, water_table=None))
    # Around what the face needs, where the verdicts change.
    needed = solve("wedge", case).total_pressure
    pressure = round(max(needed * rng.uniform(0.85, 1.25) + rng.uniform(-10, 70), 0))
    return replace(case, support=replace(case.support, face_pressure=pressure))


def records(command, values):
    """As from a file with these values in it."""
    draft = Draft({key: Entry(input_text(value), "drawn") for key, value in values.items() if value != ""})
    return {
        r["method"]: r for r in execute(Task(command, Options(dimension=2, **MESH)), Run(draft, None)).records
    }


def written(case):
    """The values that differ from those of a case which says nothing."""
    values = keys.flatten(case)
    for key, value in keys.flatten(case).items():
        section, name = keys.split(key)
        is_default = isinstance(value, Default) or value == keys.DEFAULTS[section][name]
        if is_default:
            del values[key]
    return values


def mechanisms_lie_under_the_proof(case, found):
    static = found["bounds"]["results"].get("static_pressure")
    for name, record in found.items():
        # These two leave an umbrella out, so with one they solve another problem.
        if record.get("side") == "unsafe" and not case.umbrella and static is not None:
            pressure = record["results"].get("signed_pressure")
            accuracy = 0.3 if name == "citygate" else 1e-6  # of its integration
            if record["status"] == "unstable" or (pressure is not None and pressure > static + accuracy):
                yield f"{name} needs {pressure}, over the static {static}"


def _overburden(case):
    """At the crown, with free water and no surcharge."""
    left, stress = case.geometry.cover, 10 * max(-(case.ground.water_table or 0), 0)
    for layer in case.ground.layers:
        thickness = min(layer.thickness or math.inf, left)
        left, stress = left - thickness, stress + layer.unit_weight * thickness
    return stress


def adequate_is_safe_at_the_crown(case, found):
    support, height, table = case.support, case.section.height, case.ground.water_table
    water = [0 if table is None else 10 * max(case.geometry.cover + d - table, 0) for d in (0, height)]
    medium = written(case).get("support.medium_unit_weight", MEDIA.get(support.type))
    is_drained = bool(found["wedge"]["results"]["pore_pressure"])
    if medium is not None:
        crown, least, most = support.face_pressure - medium * height / 2, water[0], 0.9 * _overburden(case)
    else:
        crown = support.face_pressure - is_drained * (water[1] - water[0]) / 2
        least, most = water[0] * is_drained, _overburden(case)
    is_unsafe = not least - 1e-6 <= crown <= most + 1e-6 or (support.type == "open" and is_drained)
    for name, record in found.items():
        is_adequate = record["results"].get("adequate")
        if is_adequate and is_unsafe:
            yield f"{name} is adequate with {crown} at the crown, outside {least} to {most}"
        if is_adequate is not None and is_adequate != all(check["passed"] for check in record["checks"]):
            yield f"{name} has checks that disagree with adequate"
        if is_adequate and any(warning["severity"] == "fail" for warning in record["warnings"]):
            yield f"{name} is adequate, with a failure"


def weakened(case, factor):
    def layer(own):
        if own.friction_angle is None:
            gradient = (own.strength_gradient or 0) / factor
            return replace(
                own, undrained_strength=own.undrained_strength / factor, strength_gradient=gradient
            )
        friction = math.degrees(math.atan(math.tan(math.radians(own.friction_angle)) / factor))
        return replace(own, cohesion=own.cohesion / factor, friction_angle=friction)

    return replace(case, ground=replace(case.ground, layers=tuple(map(layer, case.ground.layers))))


def factors_give_the_applied_pressure(case, found):
    for name, record in found.items():
        factor = record["results"].get("safety_factor")
        said = {warning["code"] for warning in record["warnings"]}
        # Where something else gives way, the result says so, and the pressure jumps past the support.
        if factor is None or said & {"safety-factor-jump", "lap-lost", "layers-above"}:
            continue
        weak = weakened(case, factor)
        if max(layer.friction_angle or 0 for layer in weak.ground.layers) > 60:
            continue  # no case may have that
        values = written(weak) | {"support.face_pressure": 1e5}  # a blow-out, so that no factor is sought
        again = records(name, values)[name]["results"]
        support = case.support.face_pressure - (record["results"]["pore_pressure"] or 0)
        if name == "bounds":
            # Another mesh may prove less, but nothing may refute it.
            if (again.get("kinematic_pressure") or -math.inf) > support + 1e-3:
                yield f"bounds is refuted at its own factor of {factor}"
        elif again.get("signed_pressure") is not None:
            # The tolerance of the search on the factor, and for the block that of its own search.
            allowed = 0.5 if name == "citygate" else 0.05
            if abs(again["signed_pressure"] - support) > allowed:
                yield f"{name} needs {again['signed_pressure']} at its factor of {factor}, not {support}"


def printed_inputs_give_the_same(case, found):
    for name, record in found.items():
        if name != "compare" and record["status"] != "not_applicable":
            again = records(name, written(case) | record["assumed"])[name]
            for key, value in record["results"].items():
                other = again["results"].get(key)
                # Inputs print with seven digits.
                if other != value and not (
                    isinstance(value, float) and math.isclose(other or 0, value, rel_tol=1e-5)
                ):
                    yield f"{name} gives {key} {other} from its printed inputs, not {value}"
            if [check["passed"] for check in again["checks"]] != [
                check["passed"] for check in record["checks"]
            ]:
                yield f"{name} has other checks from its printed inputs"


def refusals_name_what_answers(case, found):
    for name, record in found.items():
        if record["status"] == "not_applicable" and name != "compare":
            for other in re.findall("`([a-z-]+)`", record["message"]):
                if found[other]["status"] in ("not_applicable", "error"):
                    yield f"{name} names {other}, which gives no answer"


def solvers_answer(case, found):
    yield from (
        f"{name}: {record['message']}" for name, record in found.items() if record["status"] == "error"
    )


RULES = (
    solvers_answer,
    mechanisms_lie_under_the_proof,
    adequate_is_safe_at_the_crown,
    factors_give_the_applied_pressure,
    printed_inputs_give_the_same,
    refusals_name_what_answers,
)


def examine(seed):
    start = time.perf_counter()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            case = draw(seed)
            found = records("compare", written(case))
            problems = [problem for rule in RULES for problem in rule(case, found)]
        except Exception as error:
            return Finding(seed, "crashed", time.perf_counter() - start, repr(error))
    verdict = found["compare"]["results"]["verdict"]
    return Finding(seed, verdict, time.perf_counter() - start, "; ".join(problems) or None)
