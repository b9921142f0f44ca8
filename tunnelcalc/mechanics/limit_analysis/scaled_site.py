"""What the headings of both dimensions share. A site is in m and kPa; a model, in heights and in `scale`."""

from dataclasses import dataclass

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices, stress_at
from tunnelcalc.mechanics.simplices import Simplices
from tunnelcalc.mechanics.site import Site


@dataclass(frozen=True, eq=False)
class ScaledSite:
    site: Site

    @property
    def height(self) -> float:
        """The unit of length [m]."""
        return self.site.height

    @property
    def scale(self) -> float:
        """The unit of stress [kPa]."""
        return self.site.scale

    @property
    def span_pressure(self) -> float | None:
        return self.site.span_pressure if self.site.span else None

    @property
    def top(self) -> float:
        return self.site.cover / self.height

    def loads(
        self, mesh: Simplices, parts: tuple[Indices, Indices, Indices], for_span: bool
    ) -> tuple[Indices, Array, Array]:
        """A model's `loaded`, `shares` and `given`, for the facets of the face, the span and the surface."""
        site, loaded = self.site, np.concatenate(parts)
        on_face, on_span, on_surface = np.repeat(np.eye(3), [len(part) for part in parts], axis=1)
        follows_face = on_face + on_span if self.span_pressure is None else on_face
        heights = mesh.points[mesh.facets[loaded], -2] * self.height
        uniform = on_surface * site.total.surcharge + on_span * (
            0.0 if for_span else self.span_pressure or 0.0
        )
        given = uniform[:, None] + follows_face[:, None] * stress_at(site.variation, heights)
        shares = np.array([on_span, on_face] if for_span else [follows_face])
        return loaded, shares, (given - stress_at(site.total, heights)) / self.scale
