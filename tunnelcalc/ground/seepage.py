"""The seepage to an open face below the water table."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby
from typing import TYPE_CHECKING

from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.profile import ROOF_SKIN
from tunnelcalc.mechanics.overburden import NO_STRESS
from tunnelcalc.mechanics.seepage.site import Aquifer, Point, SeepageSite
from tunnelcalc.mechanics.site import Bed, Site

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


def sealed_beds(site: Site) -> list[Bed]:
    """The drained beds that keep another head, behind undrained ground. Raises NotApplicableError."""
    skin, sealed = ROOF_SKIN if site.span else 0.0, list[Bed]()
    for _, touching in groupby(site.beds, lambda bed: bool(bed.friction)):
        beds = list(touching)
        others = [bed for bed in beds if site.excess_pore(bed) != NO_STRESS]
        if others and any(bed.overlaps(-site.height - skin, min(skin, bed.head)) for bed in beds):
            raise NotApplicableError(
                f"Water flows to this heading, and {others[0].name} has another head than the aquifer in the "
                "face. Layers that touch each other or the opening must share one head. Give them the higher "
                "head, or put an undrained layer between them."
            )
        sealed += beds if others else []
    return sealed


def _aquifers(site: Site) -> list[Aquifer]:
    """The wet ground, from its top down. No water moves in a sealed bed."""
    top, found, sealed = min(site.head, site.cover), list[Aquifer](), sealed_beds(site)
    greatest = max(layer.permeability for layer in site.aquifers)
    for level, given in site.aquifers:
        is_sealed = any(bed.base < level <= bed.top for bed in sealed)
        permeability = 0.0 if is_sealed or not given else max(given, LEAST_SHARE * greatest)
        if level >= top:
            found = [Aquifer(top, permeability)]
        elif permeability != found[-1].permeability:
            found.append(Aquifer(level, permeability))
    return found


def _depth(site: Site) -> float:
    return max(min(site.head, site.cover), 0.0) + site.height


def confined_reach(site: Site) -> float | None:
    """Where [m] the head is held, if tight ground cuts a layer in the face off from the water table."""
    layers = _aquifers(site)
    for index, layer in enumerate(layers):
        is_at_face = layer.top > -site.height and (index + 1 == len(layers) or layers[index + 1].top <= 0)
        if is_at_face and any(over.permeability < CONFINING * layer.permeability for over in layers[:index]):
            return RECHARGE * _depth(site)
    return None


def seepage_site(site: Site, is_plane: bool, outline: Iterable[Point] | None = None) -> SeepageSite:
    """All that the seepage depends on, so that weaker ground reuses it. `outline` replaces the section's."""
    reach = confined_reach(site) or REACH * _depth(site)
    points = () if is_plane else site.section.outline() if outline is None else outline
    bare = SeepageSite(
        site.height,
        site.span,
        tuple((float(x), float(y)) for x, y in points) or None,
        tuple(_aquifers(site)),
        site.head,
        site.water_unit_weight,
        reach,
        RECHARGE * _depth(site) if is_plane else reach,
        other_heads=tuple((bed.base, bed.top, bed.head) for bed in site.beds if bed.head != site.head),
    )
    # A drain above the water, or in tight ground, does nothing. Plane strain has no place for any.
    wet = (drain for drain in site.drains if drain.y < bare.top and bare.permeability_round(drain))
    return bare if is_plane else replace(bare, drains=tuple(wet))


def seepage_to(site: Site, is_plane: bool, outline: Iterable[Point] | None = None) -> "Seepage | None":
    """None where the water is still. Raises NotApplicableError."""
    if not site.has_seepage:
        return None
    from tunnelcalc.mechanics.seepage.solution import solve_seepage

    return solve_seepage(seepage_site(site, is_plane, outline))
