"""Whether seepage is proven to push a slab out of the roof, a wall or the floor."""

from collections.abc import Iterator

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.seepage import seepage_to
from tunnelcalc.mechanics.limit_analysis.solid.heading import SolidHeading
from tunnelcalc.mechanics.spalling import Slab, slabs


def trial_slabs(case: Case, applied: float) -> Iterator[Slab]:
    """Under a total pressure [kPa] at the axis. Raises NotApplicableError."""
    load = FaceLoad(Profile(case))
    site = load.site
    if site.span and (water := seepage_to(site, is_plane=False)):
        centre = SolidHeading.of(site).outline.centre * site.height
        yield from slabs(site, water, lambda y: load.on_span_at(y, applied), centre)


def failing_slab(case: Case, applied: float) -> Slab | None:
    """The one that fails by most."""
    try:
        worst = max(trial_slabs(case, applied), key=lambda slab: slab.excess, default=None)
    except NotApplicableError:
        return None
    return worst if worst and worst.excess > 0 else None
