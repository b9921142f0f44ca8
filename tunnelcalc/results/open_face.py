"""The results and the warnings of seepage and of face bolts, for the methods that use them."""

from typing import TYPE_CHECKING

from tunnelcalc.ground.drains import drain_lines
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.seepage import confined_reach, sealed_beds
from tunnelcalc.notices import Notice
from tunnelcalc.results.result import Value

if TYPE_CHECKING:
    from tunnelcalc.mechanics.seepage.solution import Seepage

# These are left out of a record that has no such input.
SEEPAGE_RESULTS = ("face_gradient", "inflow", "inflow_per_metre")
DRAIN_RESULTS = ("drain_inflow", "drain_positions")
BOLT_RESULTS = ("bolt_governs", "bolt_tension")
TANGENT_RESULTS = ("tangent_cohesion", "tangent_friction_angle")
BOLTS_TERM = "Work on the face bolts"
LITRES = 1000  # in a cubic metre


def seepage_results(profile: Profile, seepage: "Seepage | None") -> dict[str, Value]:
    if seepage is None:
        return {}
    results: dict[str, Value] = {"face_gradient": seepage.gradient}
    if profile.has_permeabilities:
        results["inflow_per_metre" if seepage.site.outline is None else "inflow"] = LITRES * seepage.inflow
    if seepage.site.outline and (drains := drain_lines(profile.case)):
        if profile.has_permeabilities:
            results["drain_inflow"] = LITRES * seepage.drain_inflow
        results["drain_positions"] = f"[{', '.join(f'[{x:g}, {0.0 - y:g}]' for x, y, _, _ in drains)}]"
    return results


def drain_premises(seepage: "Seepage | None") -> tuple[str, ...]:
    return ("that the drains are clean and have had time to work",) if seepage and seepage.peaks else ()


def _drain_notices(profile: Profile, seepage: "Seepage") -> list[Notice]:
    drains = profile.case.drains
    if drains is None or not drains.count or not seepage.site.outline:
        return []
    message = (
        "The drains are taken as clean and open along their whole length, with time for the water to fall. "
        "Check that on site with piezometers."
    )
    if idle := drains.count - len(seepage.peaks):
        message += (
            f" {idle} of the {drains.count} drains {'does' if idle == 1 else 'do'} nothing: the ground there "
            "is above the water, undrained, or drained already."
        )
    return [Notice("drains", message)]


def seepage_notices(profile: Profile, seepage: "Seepage | None") -> list[Notice]:
    """Beside those of `FaceLoad.notices`."""
    if seepage is None:
        return []
    site, notices = FaceLoad(profile).site, _drain_notices(profile, seepage)
    if seepage.site.outline is None:
        message = (
            "With seepage, plane strain proves nothing. The water converges on a real face, which can need "
            "more pressure than this. Prove the face with --dimension 3."
        )
        notices.append(Notice("plane-seepage", message))
    if reach := confined_reach(site):
        message = (
            f"Tight ground cuts the face off from the water table, so the head is held {reach:.0f} m away. "
            "A nearer source of water needs more pressure."
        )
        notices.append(Notice("confined-flow", message))
    for bed in sealed_beds(site):
        if bed.head > max(site.head, bed.base):
            message = (
                f"The head in {bed.name} is {bed.head - site.head:.3g} m higher than that in the face. Its "
                "pore pressure is counted, but undrained ground is taken to seal it off. If a fissure or a "
                "borehole lets that water through, the face needs more pressure."
            )
            notices.append(Notice("confined-flow", message))
    return notices


def bolt_results(profile: Profile, governs: str) -> dict[str, Value]:
    return {"bolt_governs": governs, "bolt_tension": profile.bolts.peak} if profile.bolts else {}


def bolt_notices(profile: Profile, is_field: bool = False) -> list[Notice]:
    """`is_field` is for a stress field, in which each point takes its own tension."""
    if profile.bolts is None:
        return []
    message = "The bolts are smeared over the core, so ground that falls out between them is not checked."
    if is_field:
        message += " The bond limits their force at each point, but not how fast it changes along a bolt."
    return [Notice("bolts-smeared", message)]
