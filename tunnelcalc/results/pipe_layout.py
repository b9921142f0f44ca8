"""What `bounds` says of where the pipes lie, in either dimension."""

import math
from collections.abc import Iterator

from tunnelcalc.ground.pipes import pipe_layout
from tunnelcalc.ground.profile import Profile
from tunnelcalc.mechanics.pipes import LEVEL
from tunnelcalc.notices import Notice
from tunnelcalc.rounding import up


def layout_notices(profile: Profile, ahead: float, is_level: bool) -> Iterator[Notice]:
    """As they are meshed, the pipes end `ahead` [m] of the face."""
    assert profile.case.umbrella is not None
    layout = pipe_layout(profile.case, profile.case.umbrella)
    if layout.assumed:
        message = f"The result holds only while {up(max(ahead, 0))} m of pipe remains ahead of the face."
        yield Notice(
            "lap-assumed", f"{message} Give umbrella.length and umbrella.overlap for the last round."
        )
    if layout.start < profile.span * (1 - 1e-9) or ahead <= 0:
        yield Notice(
            "umbrella-short", "The pipes do not reach from the lining to the ground ahead of the face."
        )
    if not is_level and layout.length * math.sin(layout.inclination) > profile.cover:
        yield Notice("umbrella-short", "The pipes come out of the ground, and are cut at the surface.")
    if is_level and layout.inclination:
        yield Notice(
            "umbrella-level", f"Pipes that rise less than {math.degrees(LEVEL):g} deg are taken as level."
        )
