"""The slab that seepage pushes out, against closed forms and against the 3D stress field."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from tests.helpers import OPEN, PIPES, ROOT, heading
from tunnelcalc import compare, load_case, solve
from tunnelcalc.case.classes import with_class
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.spalling import failing_slab
from tunnelcalc.mechanics.hoek_brown import RockMass
from tunnelcalc.mechanics.spalling import opening_resistance, slabs
from tunnelcalc.mechanics.strength_lines import Envelope, mohr_coulomb

PHI = math.radians(30)
SOIL = Envelope.straight(mohr_coulomb(10, PHI))


def test_soil_resists_with_c_cot_phi_and_cannot_open_at_a_smaller_angle():
    for angle in (PHI, 1.2):
        assert opening_resistance(SOIL, angle, 0) == pytest.approx(10 / math.tan(PHI))
    assert opening_resistance(SOIL, 0.9 * PHI, 0) == math.inf
    assert opening_resistance(Envelope.straight(mohr_coulomb(10, 0)), 1.0, 0) == math.inf


def test_a_cut_off_resists_as_chen_gives_it():
    angle, sine = math.radians(50), math.sin(PHI)
    crushing, own = 2 * 10 * math.cos(PHI) / (1 - sine), math.sin(angle)
    dissipation = crushing * (1 - own) / 2 + 3 * (own - sine) / (1 - sine)
    assert opening_resistance(SOIL.cut_off(3), angle, 0) == pytest.approx(dissipation / own)


def test_rock_resists_a_little_more_than_its_tangent():
    rock, angle = RockMass.from_gsi(30, 8000, 7, 0), math.radians(45)
    assert 1 <= opening_resistance(rock.envelope(250, 900), angle, 0) / rock.tangent(angle).cohesion < 1.05


def in_a_uniform_gradient(case):
    """The pore pressure rises by 40 kPa for each metre into the wall at x = 5."""
    water = SimpleNamespace(pore_pressure=lambda x, y, z: 40 * np.maximum(x - 5, 0))
    return list(slabs(FaceLoad(Profile(case)).site, water, lambda y: 2.0, -5j))


def test_a_slab_on_a_flat_wall_is_a_hipped_roof():
    found = in_a_uniform_gradient(heading(10, 30, span=1, on_span="none"))
    worst, ridge = max(found, key=lambda slab: slab.excess), 0.5 / math.tan(PHI)
    mean_depth = ridge * (1 / 2 - 1 / (6 * 6))  # for a length of six times its width
    assert worst.normal == pytest.approx(1) and worst.weight == pytest.approx(0, abs=1e-9)
    assert worst.pore_pressure == pytest.approx(40 * mean_depth, rel=0.02)
    assert worst.resistance == pytest.approx(10 / math.tan(PHI) + 2)
    weights = [slab.weight for slab in found]
    assert (min(weights), max(weights)) == pytest.approx((-20 * mean_depth, 20 * mean_depth), rel=0.02)


def test_no_slab_passes_through_pipes_or_opens_in_clay():
    piped = in_a_uniform_gradient(heading(10, 30, span=1, on_span="none", umbrella=PIPES))
    assert piped and all(slab.normal.imag < 0.5 for slab in piped)
    assert not in_a_uniform_gradient(heading(50, 0, span=1, on_span="none"))


@pytest.mark.slow
def test_the_stress_field_needs_no_less_than_the_slab():
    def wet(pressure):
        return heading(8, 35, cover=15, span=1, on_span=pressure, water_table=0, support=OPEN)

    needed = next(pressure for pressure in range(5, 200, 5) if not failing_slab(wet(pressure), 0.0))
    assert needed > 20
    found = solve("bounds", wet(needed - 5), dimension=3, max_elements=1500)
    assert found.results.get("static_pressure") is None and found.results["static_span_pressure"] > needed - 5


@pytest.mark.slow
def test_wet_rock_spalls_under_the_heaviest_class():
    portal = load_case(ROOT / "cases/examples/road-portal.yaml")
    portal = replace(portal, geometry=replace(portal.geometry, cover=28))
    found = compare(with_class(portal, "C"), quick=True, verdict_only=True).conclusion
    assert (found.verdict, found.fails_at) == ("inadequate", "wall") and "kPa holds it" in found.message
