"""Whether undrained ground in a face of finite width is too soft for any uniform pressure."""

import numpy as np

from tunnelcalc.mechanics.local_slip import inscribed_diameter
from tunnelcalc.mechanics.undrained import ROUND_FACE_LIMIT
from tunnelcalc.solvers.notices import soft_face_message
from tunnelcalc.solvers.profile import Profile


def too_soft(profile: Profile) -> str | None:
    """The reason, if a spherical cap can turn in some run of undrained beds in the face."""
    beds, stress = profile.between(-profile.height, 0.0), profile.total_stress()
    for i, first in enumerate(beds):
        for j in range(i, len(beds)):
            if beds[j].friction:
                break
            low, high = max(beds[j].base, -profile.height), min(first.top, 0.0)
            weight, cohesion = (
                stress.mean_unit_weight(low, high),
                max(bed.cohesion for bed in beds[i : j + 1]),
            )
            if weight * (high - low) > ROUND_FACE_LIMIT * cohesion:
                diameter = inscribed_diameter(np.array(profile.case.section.outline()), low, high)
                if weight * diameter > ROUND_FACE_LIMIT * cohesion:
                    return soft_face_message("D", ROUND_FACE_LIMIT)
    return None
