"""The window of crown pressures for a closed shield (DAUB 2016, at second hand).

It has its own factors, so it takes the strengths and the surcharge as given. The least pressure meets two
conditions: its mean holds the factored earth and water pressures, and at every height it holds the factored
pore pressure. In undrained ground the stability number takes the wedge's place, which is our own rule.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from tunnelcalc.case.model import Case, Default, Wedge
from tunnelcalc.ground.clay import Clay, face_clay, harmonic_strength, stability_number, undrained_share
from tunnelcalc.ground.face_load import FaceLoad, medium_pressure
from tunnelcalc.ground.profile import Profile, water_levels
from tunnelcalc.ground.rock import worst_tangents
from tunnelcalc.ground.slurry import soaking
from tunnelcalc.ground.wedges import WIDE, Part, face_parts, soil_slices
from tunnelcalc.mechanics.overburden import Overburden
from tunnelcalc.mechanics.silo_wedge import Silo
from tunnelcalc.notices import Notice
from tunnelcalc.rounding import up

BLOW_OUT_FACTOR = 0.9
SILO_COVER = 2.0  # heights of cover, beyond which the wedge may be loaded by a silo
OVER_HARMONIC = 1.2  # the most by which a clay's strength may exceed its harmonic mean, for a soft band
NEAR_STEP = 0.1  # of that cover


class WedgeNeed(NamedTuple):
    """What one wedge needs [kPa]. `earth` and `water` are before their factors."""

    at_crown: float
    earth: float
    water: float
    rise: float  # of the medium's pressure, from the crown to its mean on this wedge
    part: Part


class ClayNeed(NamedTuple):
    """What the stability number needs, for this `share` of the face's height."""

    at_crown: float
    share: float
    cover: float
    strength: float  # as given
    number: float
    arching: float  # kPa, carried by the ground over the clay, before its factor

    def weight(self, by_wedge: float) -> float:
        """Against the wedge's need. It is more than its share where it needs more: soft clay soon governs."""
        return self.share * (2 - self.share) if self.at_crown > by_wedge else self.share


class Window(NamedTuple):
    """Total pressures at the crown [kPa]. `least` is infinite where the slurry soaks in too far."""

    least: float
    greatest: float
    tolerance: float
    medium: float  # kN/m3
    to_axis: float  # the rise of the pressure from the crown to the axis
    # What is behind `least`, for the working.
    case: Case  # at the water level that governs it
    wedge: WedgeNeed
    clay: ClayNeed | None
    drained: WedgeNeed | None  # in a mixed face, the worst wedge that cuts no undrained ground
    for_ground: float  # before any loss of slurry
    loss: float
    # "high water" or "low water" where the case has both, and otherwise empty.
    least_level: str = ""
    greatest_level: str = ""

    @property
    def earth(self) -> float:
        return self.wedge.earth

    @property
    def uses_wedge(self) -> bool:
        return not self.clay or self.clay.share < 1 or self.clay.arching > 0

    @property
    def operating_range(self) -> tuple[float, float] | None:
        low, high = self.least + self.tolerance, self.greatest - self.tolerance
        return (low, high) if low <= high else None


def window_load(case: Case) -> str:
    """`wedge.window_load`, or its default."""
    return case.wedge.window_load or ("daub" if isinstance(case.wedge.silo_coefficient, Default) else "silo")


def window_medium(case: Case) -> float:
    given = case.wedge.window_medium_weight
    return float(case.support.medium_unit_weight if given is None else given)


def window_pressure(case: Case) -> Overburden:
    """What the window's medium adds to the pressure at the crown."""
    return medium_pressure(window_medium(case), case.support.air_fraction, case.section.height)


def has_window(case: Case) -> bool:
    """An open face has none, whether its type says so or its pressure of 0."""
    support = case.support
    is_unsupported = support.is_applied and not (support.face_pressure or support.face_force)
    return support.has_medium or not (support.is_open or is_unsupported)


def takes_full_overburden(case: Case) -> bool:
    most = SILO_COVER * case.section.height * (1 + 1e-9)
    return window_load(case) == "daub" and case.geometry.cover <= most


def blow_out_limit(case: Case) -> float:
    """At the crown [kPa], at the case's high water: from the least weights, with no surcharge."""
    return BLOW_OUT_FACTOR * Profile(case, as_given=True).total_stress(least=True).stress(0.0)


def interventions(case: Case) -> tuple[float, ...]:
    """The shares of the face that are emptied for work under compressed air."""
    return (0.5, 1.0) if case.support.type in ("slurry", "epb") else ()


def daub_window(case: Case, full_overburden: bool | None = None) -> Window:
    """It holds at high and at low water. `full_overburden` stands in for the case's own choice."""
    return windows_under_air(case, [None], full_overburden)[0]


def windows_under_air(
    case: Case, fractions: Sequence[float | None], full_overburden: bool | None = None
) -> list[Window]:
    """One for each share of the face that is emptied; None is the case's own. They share their wedges."""
    is_full = takes_full_overburden(case) if full_overburden is None else full_overburden
    case = replace(case, face_bolts=None) if case.face_bolts else case  # a shield has none
    wedges, windows = {level: _wedges(own, is_full) for level, own in water_levels(case).items()}, []
    for fraction in fractions:
        found = {level: _window(*own, fraction) for level, own in wedges.items()}
        least, least_level = max(
            ((own, level) for level, own in found.items()), key=lambda pair: pair[0].least
        )
        greatest, greatest_level = min((own.greatest, level) for level, own in found.items())
        windows.append(
            least._replace(greatest=greatest, least_level=least_level, greatest_level=greatest_level)
        )
    return windows


def _wedges(case: Case, full_overburden: bool) -> tuple[FaceLoad, list[Part]]:
    """In rock the window has its own worst tangents."""
    width = case.section.width or WIDE

    def wedges_of(own: Case) -> tuple[FaceLoad, list[Part]]:
        load = FaceLoad(Profile(own, as_given=True))
        return load, list(face_parts(load, width, full_overburden))

    profile = Profile(case, as_given=True)
    if any(bed.rock for bed in profile.beds):
        case = worst_tangents(profile, lambda own: max(part.limit for part in wedges_of(own)[1]))
    return wedges_of(case)


def _wedge_need(load: FaceLoad, part: Part, medium: Overburden) -> WedgeNeed:
    settings = load.profile.case.wedge
    # With no medium stated, every part has the effective pressure of the axis.
    low, high = (-load.profile.height, 0.0) if load.medium is None else (part.low, part.high)
    earth, water = max(part.earth, 0.0), load.water_on(low, high) if load.is_drained else 0.0
    rise = medium.mean(low, high)
    return WedgeNeed(
        settings.earth_factor * earth + settings.water_factor * water - rise, earth, water, rise, part
    )


def _arching(profile: Profile, clay: Clay, strength: float) -> float:
    """What the ground over the clay carries [kPa]: as a silo, but no more than clay in its place would."""
    if clay.cover >= profile.cover:
        return 0.0
    reach, stress = profile.height / 2 + clay.cover, profile.total_stress()
    silo = Silo(
        soil_slices(profile, clay.cover, profile.cover), stress.surcharge, float(Wedge.silo_coefficient)
    )
    carried = stress.stress(clay.cover) - silo.stress(
        reach / 2 if profile.case.geometry.shape == "circle" else reach
    )
    gained = stability_number(profile, clay._replace(cover=profile.cover)) - stability_number(profile, clay)
    return max(min(carried, gained * strength), 0.0)


def _clay_need(profile: Profile, to_axis: float, by_wedge: float) -> ClayNeed | None:
    """Nc counts only the clay's own cover. The ground above counts where the wedge needs less than that."""
    if not (share := undrained_share(profile)):
        return None
    clay, height, factor = face_clay(profile), profile.height, profile.case.wedge.earth_factor
    strength = min(clay.strength, *(OVER_HARMONIC * harmonic_strength(profile, -n * height) for n in (1, 2)))
    number = stability_number(profile, clay)
    at_crown = profile.total_stress().stress(-height / 2) - number * strength / factor - to_axis
    arching = _arching(profile, clay, strength) if by_wedge < at_crown else 0.0
    if arching:
        at_crown = max(at_crown - arching / factor, by_wedge)
    return ClayNeed(at_crown, share, clay.cover, strength, number, arching)


def water_needs(load: FaceLoad) -> list[tuple[float, float, float]]:
    """Heights of the face, each with its pore pressure and the factored crown pressure that holds it."""
    case = load.profile.case
    medium, factor = window_pressure(case), case.wedge.water_factor
    return [(y, water, factor * water - medium.stress(y)) for y, water in load.water_points()]


def _window(load: FaceLoad, parts: list[Part], air_fraction: float | None) -> Window:
    if air_fraction is not None:
        load = load.under_air(air_fraction)
    profile, case = load.profile, load.profile.case
    medium = window_pressure(case)
    to_axis = medium.stress(-profile.height / 2)
    needs = [_wedge_need(load, part, medium) for part in parts]
    wedge, drained = max(needs, key=lambda need: need[:2]), None
    clay, for_ground = _clay_need(profile, to_axis, wedge.at_crown), wedge.at_crown
    if clay:
        # By shares, so that nothing jumps as a layer enters the face. A drained layer can still fail alone.
        for_ground += clay.weight(for_ground) * (clay.at_crown - for_ground)
        alone = (need for need in needs if all(piece.friction for piece in need.part.wedge.face))
        if drained := max(alone, key=lambda need: need[:2], default=None):
            for_ground = max(for_ground, drained.at_crown)
    soaked = soaking(load)
    loss = soaked.needed(for_ground + to_axis) - (for_ground + to_axis) if soaked else 0.0
    least = max(for_ground + loss, *(need for _, _, need in water_needs(load)))
    limits = least, blow_out_limit(case), float(case.support.control_tolerance)
    return Window(*limits, window_medium(case), to_axis, case, wedge, clay, drained, for_ground, loss)


def step_notices(case: Case) -> list[Notice]:
    """The least pressure drops where the cover passes two heights."""
    ratio = case.geometry.cover / (SILO_COVER * case.section.height)
    if (
        not has_window(case)
        or window_load(case) != "daub"
        or case.wedge.silo_coefficient == "none"
        or abs(ratio - 1) > NEAR_STEP + 1e-9
    ):
        return []
    is_full = takes_full_overburden(case)
    other = daub_window(case, not is_full)
    if math.isinf(other.least) or not other.uses_wedge:
        return []
    message = (
        "The cover is near two heights. Under more cover, the window takes a silo in place of the full "
        f"overburden. With the {'silo' if is_full else 'full overburden'}, the least pressure at the crown "
        f"would be {up(other.least)} kPa, from an earth pressure of {up(other.earth)} kPa."
    )
    return [Notice("window-step", message)]


def window_assumptions(case: Case) -> dict[str, float | str]:
    """The defaults that the window rests on. Given as inputs, they make the same window."""
    support, settings = case.support, case.wedge
    assumed: dict[str, float | str] = {
        f"wedge.{name}": value
        for name, usual in vars(Wedge()).items()
        if (value := getattr(settings, name)) == usual is not None and f"wedge.{name}" not in case.given
    }
    if support.is_open:  # it has a wedge, and no window
        return {key: value for key, value in assumed.items() if not key.endswith("_factor")}
    if settings.window_load is None:
        assumed["wedge.window_load"] = window_load(case)
    if not (support.type or support.has_medium) and settings.window_medium_weight is None:
        assumed["wedge.window_medium_weight"] = window_medium(case)
    if isinstance(support.control_tolerance, Default):
        assumed["support.control_tolerance"] = float(support.control_tolerance)
    return assumed
