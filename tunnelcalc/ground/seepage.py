"""The flow to an open face below the water table."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from tunnelcalc.ground.profile import Profile
from tunnelcalc.mechanics.seepage.site import Aquifer, Point, SeepageSite

if TYPE_CHECKING:
    from tunnelcalc.mechanics.seepage.solution import Seepage

# Distances are in depths of the invert under the top of the wet ground.
REACH = 50  # twice this moves the pressure by under 0.1%
# In plane strain the tight lining has no sides, so it would cut the ground under it off from the water table
# for ever. Round a real tunnel the drawdown has all but ended this far behind the face, so the head is held
# there. A confined layer has no steady state of its own, and its head is held this far away on every side.
RECHARGE = 2
CONFINING = 1e-3  # a layer with less than this share of the face's permeability confines it
LEAST_SHARE = 1e-9  # of the greatest permeability. Less makes no difference, and would cost digits


def _aquifers(profile: Profile) -> list[Aquifer]:
    """The wet ground, from its top down."""
    top, found = min(profile.water_level, profile.cover), list[Aquifer]()
    greatest = max(layer.permeability for layer in profile.aquifers)
    for level, permeability in profile.aquifers:
        permeability = permeability and max(permeability, LEAST_SHARE * greatest)
        if level >= top:
            found = [Aquifer(top, permeability)]
        elif permeability != found[-1].permeability:
            found.append(Aquifer(level, permeability))
    return found


def _depth(profile: Profile) -> float:
    return max(min(profile.water_level, profile.cover), 0.0) + profile.height


def confined_reach(profile: Profile) -> float | None:
    """Where [m] the head is held, if tight ground cuts a layer in the face off from the water table."""
    layers = _aquifers(profile)
    for index, layer in enumerate(layers):
        is_at_face = layer.top > -profile.height and (index + 1 == len(layers) or layers[index + 1].top <= 0)
        if is_at_face and any(over.permeability < CONFINING * layer.permeability for over in layers[:index]):
            return RECHARGE * _depth(profile)
    return None


def seepage_site(profile: Profile, is_plane: bool, outline: Iterable[Point] | None = None) -> SeepageSite:
    """`outline` stands in for the section's own."""
    reach = confined_reach(profile) or REACH * _depth(profile)
    points = () if is_plane else profile.case.section.outline() if outline is None else outline
    return SeepageSite(
        profile.height,
        profile.span,
        tuple((float(x), float(y)) for x, y in points) or None,
        tuple(_aquifers(profile)),
        profile.water_level,
        profile.case.ground.water_unit_weight,
        reach,
        RECHARGE * _depth(profile) if is_plane else reach,
    )


def seepage_to(profile: Profile, is_plane: bool, outline: Iterable[Point] | None = None) -> "Seepage | None":
    """None where the water is hydrostatic. Raises NotApplicableError."""
    if not profile.has_seepage:
        return None
    from tunnelcalc.mechanics.seepage.solution import solve_seepage

    return solve_seepage(seepage_site(profile, is_plane, outline))
