"""Which aquifers can lift the unlined floor, and the plug that each lifts."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.mechanics.floor_plug import Plug, plugs
from tunnelcalc.mechanics.site import Bed

# Of an aquifer's permeability. Less permeable ground over it takes nearly all of the loss of head.
TIGHT = 0.1


def _confined_aquifers(profile: Profile) -> Iterator[Bed]:
    """The wet, drained layers at or under the invert that have tighter ground above them.

    A head that is higher than that of the ground above shows such a seal, whatever the permeabilities.
    """
    tightest = lowest_head = math.inf
    for (above, over), (layer, own) in pairwise(zip(profile.layers, profile.aquifers, strict=True)):
        if (bed := layer.bed).top <= -profile.height:
            tightest, lowest_head = min(tightest, over.permeability), min(lowest_head, above.bed.head)
            is_sealed = tightest <= TIGHT * own.permeability or bed.head > lowest_head
            if bed.friction and bed.head > bed.top and is_sealed:
                yield bed


def worst_plug(load: FaceLoad, applied: float) -> Plug | None:
    """Under a total pressure [kPa] at the axis. None where the floor is lined, or no aquifer is confined."""
    if not load.profile.span:
        return None
    on_floor = partial(load.on_span_at, at_axis=applied)
    found = (plug for bed in _confined_aquifers(load.profile) for plug in plugs(load.site, bed, on_floor))
    return max(
        found,
        key=lambda plug: (plug.is_certain, plug.is_clay and plug.utilisation > 1, plug.utilisation),
        default=None,
    )
