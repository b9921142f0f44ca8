"""Seeded cases over the whole accepted range, edges included."""

import math
import random
from dataclasses import replace

from tunnelcalc import Case, FreeSpan, Geometry, Ground, Layer, SpanLem, Support, Umbrella, Wedge
from tunnelcalc.studies.umbrellas import STANDARD


def _spread(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _soil(rng, method, is_edgy):
    friction = rng.uniform(0, 60) if is_edgy else rng.uniform(10, 45)
    cohesion = rng.choice([0, _spread(rng, 1, 100), _spread(rng, 3, 40)])
    if is_edgy:
        friction = rng.choice([0, 0.01, 60, friction, friction])
        cohesion = rng.choice([0, 1e-3, cohesion, cohesion, _spread(rng, 20, 5000)])
    if method == "clay" or rng.random() < 0.1:
        friction, cohesion = 0, _spread(rng, 15, 200)
    return {"unit_weight": rng.uniform(15, 25), "cohesion": cohesion, "friction_angle": friction}


def _geometry(rng, height, cover, is_edgy):
    width = height * (_spread(rng, 0.05, 30) if is_edgy else rng.uniform(0.7, 1.8))
    shape = rng.choice(["rectangle", "circle", "city-gate", "horseshoe", "polygon"])
    sizes = {"height": height, "width": width}
    if shape == "circle":
        sizes = {"diameter": height}
    elif shape == "horseshoe":
        sizes["width"] = max(width, height)
    elif shape == "city-gate":
        angle = rng.choice([180, rng.uniform(20, 180)])
        rise = width / 2 * math.tan(math.radians(angle) / 4)
        shrink = min(height / rise, 1)
        sizes = {"width": width * shrink, "wall_height": max(height - rise, 0), "arch_angle": angle}
    elif shape == "polygon":
        count = rng.randint(3, 9)
        turns = [(i + rng.uniform(0, 0.45)) * 2 * math.pi / count for i in range(count)]
        points = [(r * math.cos(t), r * math.sin(t)) for t in turns for r in [rng.uniform(0.6, 1)]]
        tall = max(y for _, y in points) - min(y for _, y in points)
        sizes = {"points": tuple((x * width / 2, y * height / tall) for x, y in points)}
    return Geometry(shape=shape, cover=cover, **sizes)


def _plain(rng, seed):
    """One dry soil, by turns in each class of friction angle and span, which chance alone leaves thin."""
    friction = rng.uniform(*((5, 20), (20, 35), (35, 45))[seed % 3])
    height, cohesion = rng.uniform(6, 14), rng.uniform(3, 15)
    span = FreeSpan(length=rng.uniform(0, 0.4) * height, pressure="face")
    if seed % 2:
        span = FreeSpan(length=rng.uniform(0.1, 0.7) * 4 * cohesion / 20, pressure="none")
    ground = Ground(unit_weight=20, cohesion=cohesion, friction_angle=friction)
    return Case(
        ground=ground, geometry=Geometry(height=height, cover=height * _spread(rng, 0.5, 5)), free_span=span
    )


def draw(method, seed):
    """A case for a method, and whether it lies in the range of real tunnels."""
    rng = random.Random(f"{method} {seed}")
    if method == "bounds" and seed >= 100:
        return _plain(rng, seed), True
    is_edgy = rng.random() < 0.4
    height = _spread(rng, 0.5, 30) if is_edgy else rng.uniform(3, 16)
    cover = max(height * (_spread(rng, 1e-4, 100) if is_edgy else _spread(rng, 0.3, 10)), 0.001)
    soil = _soil(rng, method, is_edgy)
    ground = Ground(**soil)
    if method not in ("span-lem", "clay") and rng.random() < (
        0.1 if method in ("freespan", "umbrella") else 0.3
    ):
        depths = sorted(
            cover + height * rng.uniform(-min(cover / height, 1), 1.3) for _ in range(rng.randint(1, 3))
        )
        if is_edgy:
            depths.append(depths[-1] + _spread(rng, 0.001, 0.3))
        thicknesses = [max(b - a, 0.001) for a, b in zip([0, *depths], depths, strict=False)]
        ground = Ground(
            layers=tuple(Layer(thickness=t, **_soil(rng, method, is_edgy)) for t in [*thicknesses, None])
        )
    if method != "span-lem":
        water = rng.uniform(-0.2, 1.1) * (cover + height) if rng.random() < 0.2 else None
        ground = replace(
            ground, surcharge=rng.choice([0, 0, rng.uniform(0, 150)]), water_table=water and max(water, -99)
        )

    pressure, length = rng.choice(["face", "face", "none", rng.uniform(0, 80)]), rng.uniform(0, 0.6) * height
    longest = min(4 * soil["cohesion"] / soil["unit_weight"], 3 * height)
    if pressure == "none":
        length = min(length, rng.uniform(0.1, 0.8) * longest)
    length = rng.choice([0, 1e-4, length, 0.999 * longest] if is_edgy else [0, length, length, length])
    umbrella = None
    if method == "umbrella" or (method == "bounds" and rng.random() < 0.2):
        umbrella = replace(rng.choice(STANDARD), inclination=rng.choice([5, 5, 0, rng.uniform(0, 15)]))
        if rng.random() < 0.4:
            umbrella = replace(
                umbrella, start=length * rng.choice([1, rng.uniform(0.5, 3)]), length=rng.uniform(6, 30)
            )
        if is_edgy and rng.random() < 0.3:
            umbrella = Umbrella(
                moment_capacity=rng.choice([0, _spread(rng, 0.01, 1e5)]), band=rng.uniform(0.1, 5)
            )
    case = Case(
        ground=ground,
        geometry=_geometry(rng, height, cover, is_edgy),
        free_span=FreeSpan(length=length, pressure=pressure),
        umbrella=umbrella,
        support=Support(face_pressure=rng.choice([0, _spread(rng, 5, 400)]) if seed % 10 == 9 else None),
        span_lem=SpanLem(side_friction_ratio=rng.choice([None, rng.uniform(0, 0.95)])),
        wedge=Wedge(
            silo_coefficient=rng.choice([0.8, 0.8, "none"]), side_coefficient=rng.choice([0.4, "k0", "mean"])
        ),
    )
    return case, not is_edgy


def neighbour(case, step):
    """Nearly the same case: the ground heavier, deeper and weaker by a relative `step`."""

    def moved(soil):
        if soil.unit_weight is None:
            return soil
        return replace(
            soil, unit_weight=soil.unit_weight * (1 + step), friction_angle=soil.friction_angle * (1 - step)
        )

    ground = replace(moved(case.ground), layers=tuple(map(moved, case.ground.layers)))
    cover = case.geometry.cover * (1 if ground.layers else 1 + step)
    return replace(case, ground=ground, geometry=replace(case.geometry, cover=cover), support=Support())
