"""Small cases, written as a user writes them."""

from tunnelcalc import Case

SAND = {"unit_weight": 20, "cohesion": 0, "friction_angle": 35}
BOX = {"width": 8, "height": 6, "cover": 20}


def clay(strength, thickness=None, weight=20, **more):
    own = {"unit_weight": weight, "undrained_strength": strength, **more}
    return own if thickness is None else own | {"thickness": thickness}


def circle(diameter, cover):
    return {"shape": "circle", "diameter": diameter, "cover": cover}


def case_of(ground, geometry, **more):
    return Case.from_dict({"ground": ground, "geometry": geometry, **more})


def shield(ground, geometry, kind="slurry", pressure=None, factor=None, **support):
    support |= {"type": kind} | ({} if pressure is None else {"face_pressure": pressure})
    return case_of(
        ground, geometry, support=support, **({"factors": {"safety_factor": factor}} if factor else {})
    )


def open_round(layers, geometry=BOX, length=3, pressure="none", **ground):
    span = {"length": length, "pressure": pressure}
    return case_of(
        {"water_table": 2, "layers": layers, **ground}, geometry, free_span=span, support={"type": "open"}
    )
