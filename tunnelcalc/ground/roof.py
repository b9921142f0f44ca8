"""The longest span at which no closed form proves that the roof collapses."""

import math
from collections.abc import Callable

from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.pipes import capacities, pipe_layout
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.rock import touching_at
from tunnelcalc.mechanics.layered_roof import LayeredRoof

ANY_SPAN = 1e4  # m; a roof that stands this far has no limit
LEAST_SPAN = 1e-9  # m; one that does not stand this far has a limit of 0
# Under rising pipes a short block near the face can fall while a longer one stands, so the lengths are
# scanned for the first that falls.
SCAN_STEPS = 12


def _last_standing(falls: Callable[[float], bool], low: float, high: float) -> float:
    while high > low * (1 + 1e-10):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if falls(middle) else (middle, high)
    return low


class Roof:
    """The roof under a total pressure [kPa]. A length of infinity is no limit.

    A fall is proven in ground that is at least as strong as the real one: with no pore pressure where water
    flows, with no cut-off, and with a rock's tangent at the pressure on the roof.
    """

    def __init__(self, profile: Profile, pressure: float) -> None:
        self.profile = profile
        self.ground = self._layered(profile, pressure)
        self.load = profile.total_stress().stress(0.0) - pressure

    @staticmethod
    def _layered(profile: Profile, pressure: float) -> LayeredRoof:
        site = FaceLoad(profile).site
        if any(bed.rock for bed in profile.beds):
            water = 0.0 if site.has_seepage else profile.pore_pressure_at(0.0)
            site = FaceLoad(Profile(touching_at(profile.case, max(pressure - water, 0.0)))).site
        return LayeredRoof(site)

    def bare_span(self, width: float = math.inf, pipe_force: float = 0.0) -> float:
        """In plane strain, or for a flat roof of this width."""

        def falls(span: float) -> bool:
            return self.ground.resistance(span, width, pipe_force) < self.load

        if not falls(ANY_SPAN):
            return math.inf
        return 0.0 if falls(LEAST_SPAN) else _last_standing(falls, LEAST_SPAN, ANY_SPAN)

    def span_under_pipes(self, bare: float) -> float:
        """For the ground between the roof and the pipes, which no steel holds. `bare` is without pipes."""
        assert self.profile.case.umbrella is not None
        layout = pipe_layout(self.profile.case, self.profile.case.umbrella)

        def falls(span: float) -> bool:
            return self.ground.resistance_under_pipes(span, layout.start, layout.inclination) < self.load

        low = first = max(bare * (1 - 1e-9), 1e-4 * layout.start)
        if not layout.inclination or first >= layout.start:
            return math.inf
        if falls(first):
            return bare
        for step in range(1, SCAN_STEPS + 1):
            span = first * (layout.start / first) ** (step / SCAN_STEPS)
            if falls(span):
                return _last_standing(falls, low, span)
            low = span
        return math.inf

    def _shearing_force(self) -> float:
        """What it takes [kN/m] to push through the pipes. That is an upper bound; a bending band is none."""
        assert self.profile.case.umbrella is not None
        umbrella = self.profile.case.umbrella
        strength, angle = capacities(umbrella, self.profile.factors.steel), math.radians(umbrella.inclination)
        shear = strength["shear_capacity"]
        if shear is None:
            shear = math.inf if strength["moment_capacity"] else 0.0
        return shear * math.cos(angle) + (strength["axial_capacity"] or 0.0) * math.sin(angle)

    def longest_span(self) -> float:
        """In plane strain, with the case's umbrella."""
        bare, case = self.bare_span(), self.profile.case
        if case.umbrella is None or bare == math.inf:
            return bare
        layout = pipe_layout(case, case.umbrella)
        if -layout.overlap > bare:
            return bare  # the roof falls between the ends of the pipes and the face
        behind_pipes = layout.start + bare
        return min(
            self.bare_span(pipe_force=self._shearing_force()), self.span_under_pipes(bare), behind_pipes
        )

    def is_condemned(self) -> bool:
        """Whether the fall is proven for this section: a wide heading, or a flat roof at its real width."""
        profile, width = self.profile, self.profile.case.section.width
        if width is None:
            return profile.span > self.longest_span() * (1 + 1e-9)
        is_flat = profile.case.geometry.shape == "rectangle" and profile.case.umbrella is None
        return is_flat and profile.span > self.bare_span(width) * (1 + 1e-9)
