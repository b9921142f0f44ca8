"""What must fit together in space: the two waters, the loads, the drains and the pipes."""

import math
from collections.abc import Iterator

from tunnelcalc.case import keys
from tunnelcalc.case.model import Case, SupportClass, Umbrella
from tunnelcalc.case.shapes import Section
from tunnelcalc.errors import Fault

ON_OUTLINE = 0.005  # m; a drain this near to the outline is in the face


def _waters(case: Case) -> Iterator[Fault]:
    ground = case.ground
    if ground.low_water_table is None:
        return
    key = "ground.low_water_table" if ground.low_water_level is None else "ground.low_water_level"
    if ground.water_table is None:
        yield Fault("needs the high water too. Add ground.water_level or ground.water_table.", key)
    elif ground.low_water_table < ground.water_table:
        problem = (
            f"puts the low water {ground.water_table - ground.low_water_table:.4g} m above the high water. "
            "Give the high water as ground.water_level or ground.water_table."
        )
        yield Fault(problem, key)


def _loads(case: Case) -> Iterator[Fault]:
    cover, section = case.geometry.cover, case.section
    for index, load in enumerate(case.ground.loads, start=1):
        is_beside = 2 * abs(load.offset) >= (load.width or math.inf) + (section.width or math.inf)
        place, limit = ("axis", cover + section.height / 2) if is_beside else ("crown", cover)
        if load.depth >= limit:
            problem = (
                f"{load.depth:g} m puts {load.name or 'the load'} at or under the tunnel's {place}, which is "
                f"{limit:.4g} m deep. Only a load above the tunnel can be taken."
            )
            yield Fault(problem, f"{keys.LOADS}.{index}.depth")


def _is_in_face(section: Section, x: float, depth: float) -> bool:
    if section.width is None:
        return 0 <= depth <= section.height
    corners = [complex(*corner) - complex(x, -depth) for corner in section.outline()]
    turn = 0.0
    for start, end in zip(corners, [*corners[1:], corners[0]], strict=True):
        side = end - start
        if side and abs(start + side * min(max(-(start / side).real, 0.0), 1.0)) <= ON_OUTLINE:
            return True
        turn += math.atan2((end / start).imag, (end / start).real)
    return abs(turn) > math.pi


def _support(case: Case, held: Case | SupportClass) -> Iterator[tuple[str, str]]:
    section, positions = case.section, held.drains.positions or () if held.drains else ()
    for index, (x, depth) in enumerate(positions, start=1):
        if not _is_in_face(section, x, depth):
            place = "above the ground" if -depth > case.geometry.cover else "outside the face"
            problem = (
                f"drain {index}, at [{x:g}, {depth:g}], is {place}. Give its distance from the centreline "
                "and its depth under the crown, in m."
            )
            yield "drains.positions", problem
        elif held.drains and any(
            math.dist((x, depth), other) < held.drains.diameter / 1000 for other in positions[: index - 1]
        ):
            yield (
                "drains.positions",
                f"drain {index}, at [{x:g}, {depth:g}], cuts another. Move or remove it.",
            )
    if held.umbrella and held.umbrella.spacing and section.width:
        angle, spacing = held.umbrella.arch_angle, held.umbrella.spacing
        arch = math.radians(angle) * max(section.height, section.width) / 2
        if arch < spacing and angle < Umbrella.arch_angle:
            problem = (
                f"{angle:g} deg covers {arch:.2g} m of the roof, which is less than the pipes' spacing. "
                "Write the whole angle in degrees, such as 120."
            )
            yield "umbrella.arch_angle", problem


def placement_faults(case: Case) -> list[Fault]:
    faults = [*_waters(case), *_loads(case), *(Fault(problem, key) for key, problem in _support(case, case))]
    for name, held in case.support_classes.items():
        faults += (Fault(problem, keys.class_key(name, key)) for key, problem in _support(case, held))
    return faults
