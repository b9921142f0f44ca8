"""The starter case that `new` writes. Its comments come from the fields' own declarations."""

from tunnelcalc.case import keys

_OPENING = """\
# One tunnel heading. Try: tunnelcalc freespan FILE, or tunnelcalc compare FILE
# A number may carry a unit, as in 0.05 MPa or 33 ft. Remove a leading # to use a line.
"""
# A value or a section that begins with # is written as a comment.
_VALUES = {
    "": {"name": "Starter heading"},
    "ground": {
        **{"unit_weight": "20", "cohesion": "20", "friction_angle": "28"},
        **{"surcharge": "#10", "water_table": "#5", "saturated_unit_weight": "#21", "surface_level": "#52.5"},
        **{"low_water_table": "#7", "piezometric_depth": "#2", "d10": "#0.2"},
        "loads": "#[{name: House, pressure: 40, width: 12, length: 20, offset: 8}]",
    },
    "geometry": {"shape": "city-gate", "width": "10", "wall_height": "5", "arch_angle": "180", "cover": "20"},
    "free_span": {"length": "1.5", "pressure": "none"},
    "umbrella": {
        **{"diameter": "114.3", "thickness": "10", "spacing": "0.5", "length": "18", "start": "4"},
        "arch_angle": "#120",
    },
    "#face_bolts": {
        "number": "30",
        "length": "6",
        "capacity": "300",
        "hole_diameter": "100",
        "bond_strength": "120",
    },
    "#drains": {"number": "4", "length": "12"},
    "support": {"type": "#open", "face_pressure": "#60", "air_fraction": "#0.5", "slurry_yield_point": "#30"},
    "factors": {"safety_factor": "#1.5"},
    "#settlement": {"volume_loss": "1", "limit": "10"},
    "span_lem": {"rock_grade": "V"},
    "project": {"title": "#Line 2", "number": "#1042", "revision": "#A"},
}
_COMMENT_COLUMN = 29
_CLOSING = """
# support_classes:            # from the lightest; tunnelcalc design FILE finds the first that is proven
#   A: {free_span: {length: 1.5}}
#   B: {free_span: {length: 1}, drains: {number: 4, length: 12}}
# support_class: A            # the one in force, for the other commands

# expect:                     # read by: tunnelcalc check FILE
#   umbrella:
#     safety_factor: {min: 1.3}
"""


def starter_case() -> str:
    lines = [_OPENING.rstrip()]
    for heading, values in _VALUES.items():
        section, lead = heading.lstrip("#"), "# " if heading.startswith("#") else ""
        if section:
            lines += ["", f"{lead}{section}:"]
        for name, value in values.items():
            entry = f"# {name}: {value[1:]}" if value.startswith("#") else f"{name}: {value}"
            line = f"{lead}{'  ' if section else ''}{entry}"
            if spec := keys.SPECS[section].get(name):
                unit = f"{spec.unit}. " if spec.unit else ""
                choices = f" ({' | '.join(spec.words)})" if spec.words else ""
                line = f"{line:<{_COMMENT_COLUMN}} # {unit}{spec.help}{choices}"
            lines.append(line)
    return "\n".join(lines) + "\n" + _CLOSING
