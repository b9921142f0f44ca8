"""Every result and parameter, declared once: its type, its label, its unit, and how it is printed."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from tunnelcalc.rounding import Direction

Kind = TypeVar("Kind", covariant=True)


@dataclass
class Quantity(Generic[Kind]):
    label: str
    unit: str = ""
    decimals: int = 2  # -1 for scientific notation
    rounding: Direction = "nearest"  # when printed
    is_net: bool = False  # a pressure at the axis less `pore_pressure`: effective, or total if that is 0
    name: str = ""  # in a record

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name.rstrip("_")


class Number(Quantity[float]): ...


class Word(Quantity[str]): ...


class Flag(Quantity[bool]): ...


class Q:
    """Read one as `result.get(Q.total_pressure)`, so that mypy knows its name and its type."""

    # Pressures
    collapse_pressure = Number("Collapse pressure at the axis", "kPa", 1, rounding="up", is_net=True)
    signed_pressure = Number(
        "Limit pressure at the axis (negative: stands unsupported)", "kPa", 1, rounding="up", is_net=True
    )
    pore_pressure = Number("Pore pressure on the face, taken off the total", "kPa", 1, rounding="up")
    total_pressure = Number("Total pressure at the axis", "kPa", 1, rounding="up")
    unsupported_pressure = Number(
        "Collapse pressure at the axis with none on the span", "kPa", 1, rounding="up", is_net=True
    )
    safety_factor = Number("Safety factor on c and tan(phi)", "", 3, rounding="down")
    safety_factor_note = Word("Why there is no safety factor")
    kinematic_safety_factor = Number("Upper bound on the safety factor", "", 3, rounding="up")
    adequate = Flag("The support passes every check")
    # Bounds
    static_span_pressure = Number("Total pressure on the span: the roof stands at this", "kPa", rounding="up")
    kinematic_span_pressure = Number(
        "Total pressure on the span: the roof falls below this", "kPa", rounding="down"
    )
    static_pressure = Number("Lower-bound solution (safe), at the axis", "kPa", rounding="up", is_net=True)
    kinematic_pressure = Number(
        "Upper-bound solution (unsafe), at the axis", "kPa", rounding="down", is_net=True
    )
    gap = Number("Gap", "kPa", rounding="up")
    gap_met = Flag("As narrow as asked")
    mechanism_pressure = Number(
        "Limit pressure at the axis by the mechanism", "kPa", rounding="up", is_net=True
    )
    elements = Number("Elements", "", 0)
    residual = Number("Largest residual of the fields, scaled", "", -1)
    domain_behind = Number("Domain, behind the face", "m", 1)
    domain_ahead = Number("Domain, ahead of the face", "m", 1)
    domain_below = Number("Domain, under the invert", "m", 1)
    fails_at = Word("Where the heading fails first")
    umbrella_utilisation = Number("Pipes' capacity used at collapse, not in service", rounding="up")
    # Open faces
    drain_inflow = Number("Part of the inflow that the drains take", "l/s", 3, rounding="up")
    drain_positions = Word("Drains [from the centreline, under the crown], in m")
    face_gradient = Number("Mean hydraulic gradient at the face", rounding="up")
    inflow = Number("Steady inflow", "l/s", 3, rounding="up")
    inflow_per_metre = Number("Steady inflow, per metre of width", "l/s/m", 4, rounding="up")
    bolt_governs = Word("What limits the bolts")
    bolt_tension = Number("Greatest tension of the bolts, over the face's area", "kPa", 1, rounding="down")
    tangent_cohesion = Number("Cohesion of the rock's worst tangent", "kPa", 1)
    tangent_friction_angle = Number("Friction angle of that tangent", "deg", 1)
    # Shields and the surface
    equivalent_surcharge = Number("Uniform surcharge that stands for the loads", "kPa", 1, rounding="up")
    min_air_pressure_half = Number("Least air pressure, half of the face emptied", "kPa", 1, rounding="up")
    min_air_pressure_full = Number("Least air pressure, all of the face emptied", "kPa", 1, rounding="up")
    max_air_pressure = Number("Greatest air pressure, against blow-out", "kPa", 1, rounding="down")
    stagnation_gradient = Number("Stagnation gradient of the slurry", "kN/m3", 0, rounding="down")
    slurry_efficiency = Number("Share of the slurry's excess pressure that supports", "", 3, rounding="down")
    volume_loss = Number("Volume loss", "%", rounding="up")
    max_settlement = Number("Greatest settlement of the surface", "mm", 1, rounding="up")
    inflection_offset = Number("From the axis to the trough's inflection", "m")
    settlements = Word("Settlement at each offset")
    max_slope = Number("Greatest slope of the trough", "", 5, rounding="up")
    # Wedge and clay
    earth_force = Number("Earth force over the whole face", "kN", 1, rounding="up")
    min_crown_pressure = Number("Least pressure at the crown, total", "kPa", 1, rounding="up")
    max_crown_pressure = Number("Blow-out limit at the crown, total", "kPa", 1, rounding="down")
    min_operating_pressure = Number("Operating range at the crown, total, from", "kPa", 1, rounding="up")
    max_operating_pressure = Number("Operating range at the crown, total, to", "kPa", 1, rounding="down")
    window_earth_pressure = Number(
        "Mean earth pressure on the window's wedge, less any water", "kPa", 1, rounding="up"
    )
    clay_cover = Number("Cover of clay over the crown", "m")
    mean_strength = Number("Undrained strength used", "kPa", 1, rounding="down")
    wedge_angle = Number("Slope of the wedge's base", "deg")
    silo_stress = Number("Stress on the wedge's top", "kPa", 1)
    plane_stability_number = Number("Critical stability number Nc of a wide heading", rounding="down")
    load_number = Number("Stability number N, under the case's support", rounding="up")
    axis_stress = Number("Total vertical stress at the axis", "kPa", 1)
    # Design and comparison
    required_pressure = Number("Required total pressure at the axis", "kPa", 1, rounding="up")
    longest_span = Number("Longest span under the case's support", "m", rounding="down")
    longest_span_note = Word("On the span")
    lightest_umbrella = Word("Lightest umbrella under the case's support")
    umbrella_note = Word("On the umbrella")
    umbrella_diameter = Number("Its diameter", "mm", 1)
    umbrella_thickness = Number("Its wall thickness", "mm", 1)
    umbrella_spacing = Number("Its spacing", "m")
    umbrella_yield_strength = Number("Its yield strength", "MPa", 0)
    least_bolts = Number("Least number of face bolts under the case's support", "", 0)
    least_bolt_density = Number("Least density of face bolts", "1/m2", 3, rounding="up")
    bolts_note = Word("On the bolts")
    bolts_proven = Flag("The bolts are proven")
    required_pressure_proven = Flag("The pressure is proven")
    longest_span_proven = Flag("The span is proven")
    umbrella_proven = Flag("The umbrella is proven")
    proven_span = Number("Proven span", "m", rounding="down")
    proven_span_3d = Number("Span proven in 3D", "m", rounding="down")
    verdict = Word("Verdict")
    target_safety_factor = Number("Target safety factor")
    design_method = Word("Method")
    proven_pressure = Number("Proven total pressure at the axis", "kPa", 1, rounding="up")
    proven_pressure_3d = Number("Total pressure at the axis proven in 3D", "kPa", 1, rounding="up")
    highest_pressure = Number("Highest total pressure at the axis", "kPa", 1, rounding="up")
    lowest_pressure = Number("Lowest total pressure at the axis", "kPa", 1, rounding="up")
    large_disagreement = Flag("The methods disagree widely")
    least_drains = Number("Least number of drains under the case's support", "", 0)
    drains_note = Word("On the drains")
    drains_proven = Flag("The drains are proven")
    support_class = Word("Lightest support class")
    support_class_proven = Flag("The support class is proven")
    # Sensitivity
    rank = Number("Rank of the input by its effect; 0 for the case as it is given", "", 0)
    input = Word("The input that is moved")
    input_unit = Word("Its unit")
    input_step = Word("Its step")
    input_down = Number("Its value, moved down")
    input_value = Number("Its value in the case")
    input_up = Number("Its value, moved up")
    safety_factor_down = Number("Safety factor with the input moved down", "", 3, rounding="down")
    safety_factor_up = Number("Safety factor with the input moved up", "", 3, rounding="down")
    total_pressure_down = Number("Total pressure with the input moved down", "kPa", 1, rounding="up")
    total_pressure_up = Number("Total pressure with the input moved up", "kPa", 1, rounding="up")
    effect = Number("Range of the answer over the input's three values", "", 3)
    note_down = Word("Why there is no answer with the input moved down")
    note_up = Word("Why there is no answer with the input moved up")
    sensitivity_method = Word("Method")
    sensitivity_of = Word("The result that ranks the inputs")
    # Mechanisms
    failure = Word("Failure")
    max_span = Number("Longest span, by the roof's failure", "m", rounding="down")
    max_span_silo = Number("Longest unsupported span, by silo theory", "m", rounding="down")
    outcrops = Flag("Reaches the ground surface")
    block_height = Number("Block's height over the crown", "m")
    block_reach = Number("Block's reach ahead of the face", "m")
    block_volume = Number("Block's volume", "m3", 0)
    face_area = Number("Face area", "m2", 1)
    exact_pressure = Number(
        "Limit pressure at the axis by the exact algorithm", "kPa", 1, rounding="up", is_net=True
    )
    stability_number = Number("Critical stability number Nc", rounding="down")
    beta_1 = Number("Slope of AD", "deg", 1)
    beta_e = Number("Polar angle of the face's centre", "deg", 1)
    radius_e = Number("Radius to the face's centre", "m")
    alpha_1 = Number("Slope of AF at the crown", "deg", 1)
    alpha_2 = Number("Dip of block 3's velocity", "deg", 1)
    beta_a = Number("Polar angle of the crown", "deg", 1)
    beta_b = Number("Polar angle of the invert", "deg", 1)
    axis_behind = Number("Axis of rotation, behind the face", "m")
    axis_above = Number("Axis of rotation, above the crown", "m")
    # Umbrella
    paper_pressure = Number(
        "Pressure at the axis by the paper's rule (alpha_2 = 90)", "kPa", 1, rounding="up", is_net=True
    )
    unreinforced_pressure = Number(
        "Collapse pressure at the axis with no umbrella", "kPa", 1, rounding="up", is_net=True
    )
    required_lap = Number("Overlap needed ahead of the face", "m", rounding="up")
    axial_capacity = Number("Axial capacity", "kN/m", 0, rounding="down")
    shear_capacity = Number("Shear capacity", "kN/m", 0, rounding="down")
    moment_capacity = Number("Moment capacity", "kNm/m", 1, rounding="down")
    steel_mass = Number("Steel mass", "kg/m2", 1)
    band_thickness = Number("Band in which the pipes bend", "m")
    # Round length
    span = Number("Longest unsupported span", "m", rounding="down")
    governs = Word("Governs")
    crown_span = Number("Span at which the crown fails", "m", rounding="down")
    face_span = Number("Span at which the face fails", "m", rounding="down")
    span_per_force = Number("Face span gained by face force", "m/kN", 6, rounding="down")
    required_face_force = Number("Face force needed for this span", "kN", 0, rounding="up")
    support_ratio = Number("Applied support over the stress at rest", "", 3)
    beta = Number("Slope of the rupture planes", "deg", 1)
    lambda_ = Number("Side pressure coefficient", "", 3)
    theta = Number("Friction angle on the column's sides", "deg", 1)
    wedge_length = Number("Length of the wedge's top", "m")


QUANTITIES: dict[str, Quantity[object]] = {
    quantity.name: quantity for quantity in vars(Q).values() if isinstance(quantity, Quantity)
}
