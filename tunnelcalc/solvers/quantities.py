"""Every result and parameter, declared once: its label, unit and printed decimals."""

from typing import NamedTuple


class Quantity(NamedTuple):
    label: str
    unit: str = ""
    decimals: int = 2


QUANTITIES: dict[str, Quantity] = {
    # Pressures
    "collapse_pressure": Quantity("Collapse pressure", "kPa", 1),
    "signed_pressure": Quantity("Signed pressure, before the clamp at 0", "kPa", 1),
    "pore_pressure": Quantity("Pore pressure on the face", "kPa", 1),
    "total_pressure": Quantity("Total pressure at the axis", "kPa", 1),
    "unsupported_pressure": Quantity("Collapse pressure if the span is unsupported", "kPa", 1),
    "safety_factor": Quantity("Safety factor on c and tan(phi)"),
    "safety_factor_note": Quantity("Why there is no safety factor"),
    # Mechanisms
    "failure": Quantity("Failure"),
    "max_span": Quantity("Longest span, by the roof's failure", "m"),
    "max_span_silo": Quantity("Longest unsupported span, by silo theory", "m"),
    "outcrops": Quantity("Reaches the ground surface"),
    "block_height": Quantity("Block's height over the crown", "m"),
    "block_reach": Quantity("Block's reach ahead of the face", "m"),
    "block_volume": Quantity("Block's volume", "m3", 0),
    "face_area": Quantity("Face area", "m2", 1),
    "exact_pressure": Quantity("Signed pressure by the exact algorithm", "kPa", 1),
    "stability_number": Quantity("Stability number N"),
    "beta_1": Quantity("Slope of AD", "deg", 1),
    "beta_e": Quantity("Polar angle of the face's centre", "deg", 1),
    "radius_e": Quantity("Radius to the face's centre", "m"),
    "alpha_1": Quantity("Slope of AF at the crown", "deg", 1),
    "alpha_2": Quantity("Dip of block 3's velocity", "deg", 1),
    "beta_a": Quantity("Polar angle of the crown", "deg", 1),
    "beta_b": Quantity("Polar angle of the invert", "deg", 1),
    "axis_behind": Quantity("Axis of rotation, behind the face", "m"),
    "axis_above": Quantity("Axis of rotation, above the crown", "m"),
    # Umbrella
    "paper_pressure": Quantity("Pressure by the paper's rule, alpha_2 = 90", "kPa", 1),
    "unreinforced_pressure": Quantity("Collapse pressure with no umbrella", "kPa", 1),
    "required_lap": Quantity("Pipe needed ahead of the face", "m"),
    "axial_capacity": Quantity("Axial capacity", "kN/m", 0),
    "shear_capacity": Quantity("Shear capacity", "kN/m", 0),
    "moment_capacity": Quantity("Moment capacity", "kNm/m", 1),
    "steel_mass": Quantity("Steel mass", "kg/m2", 1),
    "band_thickness": Quantity("Band in which the pipes bend", "m"),
    # Round length
    "span": Quantity("Longest unsupported span", "m"),
    "governs": Quantity("Governs"),
    "crown_span": Quantity("Span at which the crown fails", "m"),
    "face_span": Quantity("Span at which the face fails", "m"),
    "span_per_force": Quantity("Face span gained by face force", "m/kN", 6),
    "required_face_force": Quantity("Face force needed for this free span", "kN", 0),
    "support_ratio": Quantity("Applied support over the stress at rest", "", 3),
    "beta": Quantity("Slope of the rupture planes", "deg", 1),
    "lambda": Quantity("Side pressure coefficient", "", 3),
    "theta": Quantity("Friction angle on the column's sides", "deg", 1),
    "wedge_length": Quantity("Length of the wedge's top", "m"),
}
