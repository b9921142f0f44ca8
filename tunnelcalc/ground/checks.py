"""The checks of a case's support that need no method: water, blow-out, the shield's range, roof and face."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

from tunnelcalc.case.model import Case
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.floor import worst_plug
from tunnelcalc.ground.profile import Bed, Profile, water_levels
from tunnelcalc.ground.roof import Roof
from tunnelcalc.ground.slurry import (
    OPEN_GROUND,
    SOAKS_TOO_FAR,
    THICKER_SLURRY,
    gradients,
    layers_under_slurry,
)
from tunnelcalc.ground.squeezing import squeezing
from tunnelcalc.ground.strength import reduced, reduction_prefix, required_factor
from tunnelcalc.ground.window import Window, blow_out_limit, daub_window
from tunnelcalc.notices import Notice
from tunnelcalc.rounding import down, up

SQUEEZING_FRICTION = math.radians(20)  # above this, the face alone never needs more than a block does
LEAST_SLAB = 1e-3  # m
ROUNDING_ERROR = 1e-9  # relative; a support set exactly at a limit meets it

# A check is `not_proven` where its model does not settle it for the real section, as plane strain may not.
Outcome = Literal["passes", "fails", "not_proven"]


@dataclass(frozen=True)
class Check:
    """It passes when `demand` is at most `limit`. A limit of None is not known, or there is none."""

    name: str
    demand: float | None
    limit: float | None
    unit: str
    outcome: Outcome
    notice: Notice | None = field(default=None, repr=False)  # why it does not pass
    level: str = ""  # "high water" or "low water", whichever governs, where the case has both
    is_final: bool = field(default=False, repr=False)  # if not proven, then no proof in 3D overrules it

    @property
    def passed(self) -> bool:
        return self.outcome == "passes"


def _check(
    name: str, demand: float, limit: float, unit: str, notice: Notice, is_conclusive: bool = True
) -> Check:
    passed = demand <= limit + ROUNDING_ERROR * max(abs(demand), 1.0)
    shown = limit if math.isfinite(limit) else None
    if passed:
        return Check(name, demand, shown, unit, "passes")
    return Check(name, demand, shown, unit, "fails" if is_conclusive else "not_proven", notice)


def _severity(check: Check) -> tuple[int, float]:
    margin = (check.demand or 0.0) - (math.inf if check.limit is None else check.limit)
    return ("passes", "not_proven", "fails").index(check.outcome), margin


def _at_level(check: Check, level: str) -> Check:
    notice = check.notice
    if level and notice:
        notice = replace(notice, message=f"At {level}: {notice.message}")
    return replace(check, level=level, notice=notice)


def _at_both_levels(load: FaceLoad, checks: Callable[[FaceLoad], Iterable[Check | None]]) -> list[Check]:
    """Each check at the water level at which it is worse."""
    worst: dict[str, Check] = {}
    for level, own in _loads(load).items():
        for check in checks(own):
            if check and (check.name not in worst or _severity(check) > _severity(worst[check.name])):
                worst[check.name] = _at_level(check, level) if level else check
    return list(worst.values())


def _loads(load: FaceLoad) -> dict[str, FaceLoad]:
    case = load.profile.case
    return {
        level: load if own is case else FaceLoad(Profile(own)) for level, own in water_levels(case).items()
    }


def _water_places(load: FaceLoad) -> dict[str, tuple[float, float]]:
    """For each check of the water, its height and the pore pressure there.

    A closed face must hold the pore pressure. Without a stated medium, only a drained one must.
    """
    profile, support = load.profile, load.profile.case.support
    on_face = support.has_medium or load.is_drained
    if support.is_open or load.has_seepage or not (on_face or (profile.span and profile.has_leaking_roof)):
        return {}
    places = {"crown": (0.0, profile.pore_pressure_at(0.0))}
    if on_face and profile.is_wet:
        points = load.water_points()
        places["invert"] = points[-1]
        # A confined layer, or the foot of the air, can be worse than both ends. It counts for the nearer.
        y, water = max(points, key=lambda point: point[1] - load.at(point[0], 0.0))
        if all(water - load.at(y, 0.0) > own - load.at(end, 0.0) + 1e-6 for end, own in places.values()):
            is_high = y > -profile.height / 2 and load.site.span_pressure is None
            places["crown" if is_high else "invert"] = y, water
    return places


def water_checks(load: FaceLoad, applied: float) -> Iterator[Check]:
    profile = load.profile
    on_face = profile.case.support.has_medium or load.is_drained
    for name, (y, water) in _water_places(load).items():
        held, place = (
            load.at(y, applied),
            name if y in (0, -profile.height) else f"face {-y:.3g} m under the crown",
        )
        if (
            y == 0
            and profile.span
            and profile.has_leaking_roof
            and (load.on_span(applied) < held or not on_face)
        ):
            held, place = load.on_span(applied), "roof of the span"
        message = (
            f"The {place} gets {down(held)} kPa, which is less than the water pressure of {up(water)} kPa."
        )
        if not water:
            message = f"The medium does not reach the crown: its weight would leave {down(held)} kPa there."
        yield _check(f"water_{name}", water, held, "kPa", Notice("below-pore-pressure", message))


def lifting_pressure(case: Case) -> float:
    """The most [kPa] that the crown may get. A surcharge can be taken away, so it never counts."""
    if case.support.has_medium:
        return blow_out_limit(case)
    profile = Profile(case, as_given=True)
    return profile.total_stress().stress(0.0) - profile.surcharge


def _blow_out(load: FaceLoad, applied: float) -> Check:
    case = load.profile.case
    pressure, place, limit = load.at(0.0, applied), "crown", lifting_pressure(case)
    if load.profile.span and load.on_span(applied) > pressure:
        pressure, place = load.on_span(applied), "roof of the span"
    what = "the blow-out limit" if case.support.has_medium else "the overburden"
    message = (
        f"The {place} gets {up(pressure)} kPa, which is over {what} of {down(limit)} kPa. It can blow out."
    )
    if load.profile.surcharge:
        message += " A load on the surface does not count against that."
    return _check("blow_out", pressure, limit, "kPa", Notice("blow-out", message))


def blow_out_check(load: FaceLoad, applied: float) -> Check:
    return _at_both_levels(load, lambda own: [_blow_out(own, applied)])[0]


def _at(level: str) -> str:
    return f" at {level}" if level else ""


def empty_window_message(window: Window) -> str:
    if math.isinf(window.least):
        return f"The operating range is empty. {SOAKS_TOO_FAR}"
    return (
        f"The operating range is empty. The crown needs at least {up(window.least)} kPa"
        f"{_at(window.least_level)}, and takes at most {down(window.greatest)} kPa"
        f"{_at(window.greatest_level)}. The range must stay {window.tolerance:g} kPa inside both, for the "
        "machine's tolerance."
    )


def range_check(window: Window, at_axis: float) -> Check:
    """Its demand and limit are those of the nearer end."""
    crown = at_axis - window.to_axis
    low, high = window.least + window.tolerance, window.greatest - window.tolerance
    is_low = crown - low < high - crown
    level = window.least_level if is_low else window.greatest_level
    if window.operating_range is None:
        notice = Notice("empty-window", empty_window_message(window))
    else:
        message = (
            f"The crown gets {down(crown) if is_low else up(crown)} kPa, which is too "
            f"{'low' if is_low else 'high'}{_at(level)}. The operating range is {up(low)} to "
            f"{down(high)} kPa."
        )
        notice = Notice("outside-window", message)
    if math.isinf(low):
        return Check("operating_range", None, crown, "kPa", "fails", notice, level)
    check = _check("operating_range", *((low, crown) if is_low else (crown, high)), "kPa", notice)
    return replace(check, level=level)


def slab_depth(load: FaceLoad, applied: float, bed: Bed, gradient: float) -> float:
    """How far [m] the slurry goes into a bed, up to the face's height."""
    excess = max(load.at(y, applied) - water for y, water in load.water_points([bed]))
    return min(max(excess / gradient, LEAST_SLAB), load.profile.height)


def grain_check(load: FaceLoad, applied: float, bed: Bed, gradient: float) -> Check:
    """A thin upright slab of soaked ground: the slurry's gradient presses it back, and friction holds it up.

    Cohesion helps least on the thickest slab, which is as deep as the slurry goes.
    """
    profile, factor = load.profile, required_factor(load.profile.case)
    depth = slab_depth(load, applied, bed, gradient)
    held = (gradient * math.tan(bed.friction) + bed.cohesion / depth) / factor
    weight = max(bed.weights[1] - profile.case.ground.water_unit_weight, 0.0)
    message = (
        f"{reduction_prefix(factor)}The slurry forms no membrane on {bed.name}, and grains "
        f"{'may' if bed.cohesion else 'can'} fall out of the face. It holds {down(held)} kN/m3 of the "
        f"buoyant weight of {up(weight)} kN/m3. {THICKER_SLURRY}"
    )
    return _check("membrane", weight, held, "kN/m3", Notice("no-membrane", message), not bed.cohesion)


def membrane_check(load: FaceLoad, applied: float) -> Check | None:
    """For the worst layer in the face of a slurry shield. None where a membrane is only assumed."""
    checks = [grain_check(load, applied, own.bed, gradient) for own, gradient in gradients(load.profile)]
    for bed, permeability, d10 in layers_under_slurry(load.profile):
        if not d10 and permeability and permeability > OPEN_GROUND * (1 + ROUNDING_ERROR):
            message = (
                f"The slurry may form no membrane on {bed.name}: its permeability of {permeability:g} m/s is "
                f"over {OPEN_GROUND:g} m/s. Give its d10."
            )
            notice = Notice("no-membrane", message)
            checks.append(Check("membrane", None, None, "kN/m3", "not_proven", notice))
    worst = max(checks, key=_severity, default=None)
    return worst and replace(worst, is_final=True)


def pressure_checks(load: FaceLoad, applied: float) -> list[Check]:
    """Those that need no method, each at the water level that governs it. `applied` is total, at the axis."""
    case = load.profile.case
    checks = _at_both_levels(load, lambda own: [*water_checks(own, applied), _blow_out(own, applied)])
    if case.support.is_shield:
        checks.append(range_check(daub_window(case), applied))
        checks += _at_both_levels(load, lambda own: [membrane_check(own, applied)])
    return checks


def passing_pressures(load: FaceLoad) -> tuple[float, float]:
    """The total pressures at the axis [kPa] that hold the water, do not blow out, and suit a shield's range.

    The first is the greater where there is none. The check of the membrane has no part in it.
    """
    case, low, high = load.profile.case, 0.0, math.inf
    for own in _loads(load).values():
        low = max([low, *(water - own.at(y, 0.0) for y, water in _water_places(own).values())])
        high = min(high, lifting_pressure(own.profile.case) - own.at(0.0, 0.0))
    if case.support.is_shield:
        window = daub_window(case)
        low = max(low, window.least + window.tolerance + window.to_axis)
        high = min(high, window.greatest - window.tolerance + window.to_axis)
    if low > high:
        return low, high
    # A span with its own pressure passes or fails whatever the face gets.
    checks = _at_both_levels(load, lambda own: [*water_checks(own, low), _blow_out(own, low)])
    return (low, high) if all(check.passed for check in checks) else (low, -math.inf)


def _at_factor(case: Case, factor: float, check: Callable[[FaceLoad, str], Check | None]) -> Check | None:
    """With the strengths divided by `factor`, which the message starts by saying."""
    load, prefix = FaceLoad(Profile(reduced(case, factor))), reduction_prefix(factor)
    return next(iter(_at_both_levels(load, lambda own: [check(own, prefix)])), None)


def _floor(load: FaceLoad, applied: float, prefix: str) -> Check | None:
    if (plug := worst_plug(load, applied)) is None:
        return None
    unit, thickness = "kN" if load.site.section.width else "kN/m", -load.profile.height - plug.aquifer.top
    message = (
        f"{prefix}The water in {plug.aquifer.name} {'lifts' if plug.is_certain else 'may lift'} the unlined "
        f"floor, with {thickness + 0.0:.3g} m of ground over it. The net uplift is {up(plug.uplift, 0)} "
        f"{unit}, and shear holds {down(plug.shear, 0)} {unit}. Lower that water, or close the invert sooner."
    )
    notice = Notice("floor-heave", message)
    check = _check("floor", max(plug.uplift, 0.0), plug.shear, unit, notice, plug.is_certain)
    # A plug of clay that is not certain hangs on tension across the aquifer's top. Water can open that joint.
    # Nor does 3D see the water that rises through a drained plug, unless that has the aquifer's own head.
    beds = load.profile.between(plug.aquifer.top, -load.profile.height)
    is_drier = any(bed.friction and bed.head < plug.aquifer.head for bed in beds)
    return replace(check, is_final=plug.is_clay or is_drier)


def floor_check(case: Case, applied: float, factor: float = 1.0) -> Check | None:
    """The net uplift on a plug, against the shear on its sides. None where no water can lift the floor."""
    if not case.free_span.length or len(case.ground.layers) < 2:
        return None
    return _at_factor(case, factor, lambda load, prefix: _floor(load, applied, prefix))


def roof_check(case: Case, applied: float, factor: float = 1.0) -> Check:
    """In plane strain, with the strengths divided by `factor`."""
    found = _at_factor(case, factor, lambda load, prefix: _roof(load, applied, prefix))
    assert found is not None
    return found


def _roof(load: FaceLoad, applied: float, prefix: str) -> Check:
    roof, span = Roof(load.profile, load.on_span(applied)), load.profile.span
    longest = roof.longest_span()
    if span <= longest * (1 + ROUNDING_ERROR):
        return Check("roof", span, longest if math.isfinite(longest) else None, "m", "passes")
    is_conclusive = roof.is_condemned()
    message = (
        f"{prefix}The roof collapses{'' if is_conclusive else ' in plane strain'}: the span of {span:g} m is "
        f"longer than {down(longest, 2)} m"
    )
    if not is_conclusive:
        message += ". A narrow or arched roof may stand longer"
    notice = Notice("roof-falls", f"{message}. Shorten the span or support it.")
    return Check("roof", span, longest, "m", "fails" if is_conclusive else "not_proven", notice)


def _frictional_squeezing(load: FaceLoad, applied: float, prefix: str) -> Check | None:
    """With a little friction, some pressure holds the face. It counts where a block needs less."""
    from tunnelcalc.mechanics.three_block.local_slip import segment_pressure
    from tunnelcalc.mechanics.three_block.mechanism import Heading

    heading = Heading.of(load.site)
    needed = segment_pressure(heading)
    if needed + load.pore_pressure <= applied:
        return None
    from tunnelcalc.mechanics.three_block.search import worst_one_block

    if needed <= worst_one_block(heading).pressure:
        return None
    needed += load.pore_pressure
    message = (
        f"{prefix}In plane strain, one half of the face squeezes out while the other is pushed in. It takes "
        f"a pressure of at least {up(needed)} kPa to stop that."
    )
    is_wide = load.profile.case.section.width is None
    return _check("local_failure", needed, applied, "kPa", Notice("local-failure", message), is_wide)


def local_failure_check(case: Case, applied: float | None, factor: float = 1.0) -> Check | None:
    """With the strengths divided by `factor`. None where the face has too much friction to squeeze."""
    return _at_factor(case, factor, lambda load, prefix: _local_failure(load, applied, prefix))


def _local_failure(load: FaceLoad, applied: float | None, prefix: str) -> Check | None:
    if found := squeezing(load, is_plane=load.site.section.width is None):
        notice = Notice("local-failure", prefix + found.message)
        return _check("local_failure", found.demand, found.capacity, "kPa", notice)
    face = load.profile.face
    # That mechanism does no work on bolts, so with them it proves nothing.
    is_soft = len(face) == 1 and 0 < face[0].friction < SQUEEZING_FRICTION and not load.profile.bolts
    if applied is not None and is_soft:
        return _frictional_squeezing(load, applied, prefix)
    return None
