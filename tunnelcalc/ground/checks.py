"""The checks of a case's support that need no method: water, blow-out, the shield's range, roof and face."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from tunnelcalc.case.model import Case
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.one_soil import face_heading
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.roof import Roof
from tunnelcalc.ground.squeezing import squeezing
from tunnelcalc.ground.strength import reduced, reduction_prefix
from tunnelcalc.ground.window import Window, blow_out_limit, daub_window, takes_full_overburden
from tunnelcalc.notices import Notice
from tunnelcalc.rounding import down, up

SQUEEZING_FRICTION = math.radians(20)  # above this, the face alone never needs more than a block does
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


def water_checks(load: FaceLoad, applied: float) -> Iterator[Check]:
    """A closed face must hold the pore pressure. Without a stated medium, only a drained one must."""
    profile, support = load.profile, load.profile.case.support
    has_leaking_span = bool(profile.span) and profile.has_leaking_roof
    on_face = support.has_medium or load.is_drained
    if support.is_open or load.has_seepage or not (on_face or has_leaking_span):
        return
    places = [("crown", 0.0)]
    if on_face and profile.is_wet:
        places.append(("invert", -profile.height))
    for name, y in places:
        water, held, place = profile.pore_pressure_at(y), load.at(y, applied), name
        if y == 0 and has_leaking_span and (load.on_span(applied) < held or not on_face):
            held, place = load.on_span(applied), "roof of the span"
        message = (
            f"The {place} gets {down(held)} kPa, which is less than the water pressure of {up(water)} kPa."
        )
        if not water:
            message = f"The medium does not reach the crown: its weight would leave {down(held)} kPa there."
        yield _check(f"water_{name}", water, held, "kPa", Notice("below-pore-pressure", message))


def blow_out_check(load: FaceLoad, applied: float) -> Check:
    case = load.profile.case
    pressure, place = load.at(0.0, applied), "crown"
    if load.profile.span and load.on_span(applied) > pressure:
        pressure, place = load.on_span(applied), "roof of the span"
    if case.support.has_medium:
        limit, what = blow_out_limit(case), "the blow-out limit"
    else:
        limit, what = Profile(case, as_given=True).total_stress().stress(0.0), "the overburden"
    message = (
        f"The {place} gets {up(pressure)} kPa, which is over {what} of {down(limit)} kPa. It can blow out."
    )
    return _check("blow_out", pressure, limit, "kPa", Notice("blow-out", message))


def empty_window_message(window: Window) -> str:
    return (
        f"The operating range is empty: the crown needs at least {up(window.least)} kPa and takes at most "
        f"{down(window.greatest)} kPa, and the machine holds its pressure to {window.tolerance:g} kPa."
    )


def range_check(window: Window, at_axis: float, height: float) -> Check:
    """Its demand and limit are those of the nearer end."""
    crown = at_axis - window.medium * height / 2
    low, high = window.least + window.tolerance, window.greatest - window.tolerance
    is_low = crown - low < high - crown
    if window.operating_range is None:
        notice = Notice("empty-window", empty_window_message(window))
    else:
        message = (
            f"The crown gets {down(crown) if is_low else up(crown)} kPa, which is too "
            f"{'low' if is_low else 'high'} for the operating range of {up(low)} to {down(high)} kPa."
        )
        notice = Notice("outside-window", message)
    return _check("operating_range", *((low, crown) if is_low else (crown, high)), "kPa", notice)


def _at_factor(case: Case, factor: float) -> tuple[FaceLoad, str]:
    return FaceLoad(Profile(reduced(case, factor))), reduction_prefix(factor)


def roof_check(case: Case, applied: float, factor: float = 1.0) -> Check:
    """In plane strain, with the strengths divided by `factor`."""
    load, prefix = _at_factor(case, factor)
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
        message += ", though a narrow or arched roof may stand longer"
    notice = Notice("roof-falls", f"{message}. Shorten the span or support it.")
    return Check("roof", span, longest, "m", "fails" if is_conclusive else "not_proven", notice)


def _frictional_squeezing(load: FaceLoad, applied: float, prefix: str) -> Check | None:
    """With a little friction, some pressure holds the face. It counts where a block needs less."""
    from tunnelcalc.mechanics.three_block.local_slip import segment_pressure

    heading = face_heading(load)
    needed = segment_pressure(heading)
    if needed + load.pore_pressure <= applied:
        return None
    from tunnelcalc.mechanics.three_block.search import worst_one_block

    if needed <= worst_one_block(heading).pressure:
        return None
    needed += load.pore_pressure
    message = (
        f"{prefix}In plane strain one half of the face squeezes out while the other is pushed in, unless the "
        f"pressure is at least {up(needed)} kPa."
    )
    is_wide = load.profile.case.section.width is None
    return _check("local_failure", needed, applied, "kPa", Notice("local-failure", message), is_wide)


def local_failure_check(case: Case, applied: float | None, factor: float = 1.0) -> Check | None:
    """With the strengths divided by `factor`. None where the face has too much friction to squeeze."""
    load, prefix = _at_factor(case, factor)
    if found := squeezing(load, is_plane=case.section.width is None):
        notice = Notice("local-failure", prefix + found.message)
        return _check("local_failure", found.demand, found.capacity, "kPa", notice)
    face = load.profile.face
    # That mechanism does no work on bolts, so with them it proves nothing.
    is_soft = len(face) == 1 and 0 < face[0].friction < SQUEEZING_FRICTION and not load.profile.bolts
    if applied is not None and is_soft:
        return _frictional_squeezing(load, applied, prefix)
    return None


def pressure_checks(load: FaceLoad, applied: float) -> list[Check]:
    """Those that the ground's design strength has no part in."""
    case = load.profile.case
    checks = [*water_checks(load, applied), blow_out_check(load, applied)]
    if case.support.is_shield:
        window = daub_window(case, takes_full_overburden(case))
        checks.append(range_check(window, applied, load.profile.height))
    return checks
