"""Why a bare roof with no tensile strength is never proven.

The normal stress is 0 on a flat piece of roof, so the weight puts the ground just over it in tension.
"""

from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import ROOF_SKIN


def no_tension_advice(load: FaceLoad, place: object) -> str | None:
    """For a heading that is in doubt at this place, or at none. None where the cut-off is not the cause."""
    profile, pressure = load.profile, load.span_pressure
    if place not in (None, "roof") or not profile.span or pressure is None or pressure > load.water_at(0.0):
        return None
    bed = next((bed for bed in profile.between(0.0, ROOF_SKIN) if bed.cut_off == 0), None)
    if bed is None:
        return None
    return (
        f"The cause is a tensile_strength of 0 in {bed.name}: a thin skin then drops from an unsupported "
        "roof, however strong the ground is. Enter its real tensile strength; a few kPa are enough for that "
        "skin. Or, if sprayed concrete seals the roof at once, enter a few kPa as free_span.pressure."
    )
