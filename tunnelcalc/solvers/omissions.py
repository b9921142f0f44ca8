"""What becomes of the inputs that a method declares it refuses, or leaves out."""

import math
from collections.abc import Container, Iterator
from dataclasses import replace

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.profile import Profile, at_low_water
from tunnelcalc.ground.reinforcements import DRAINS, reinforcements
from tunnelcalc.notices import Notice
from tunnelcalc.solvers.method import Inputs, ShapeUse, Use


def _may_have_open_face_inputs(case: Case) -> bool:
    """A quick look, which saves most rows of a sweep a profile."""
    soils = case.ground.layers or (case.ground,)
    has_strengths = any(soil.gsi is not None or soil.tensile_strength is not None for soil in soils)
    has_water = case.ground.water_table is not None or any(
        soil.piezometric_depth is not None for soil in soils
    )
    return has_strengths or has_water or case.face_bolts is not None


def _has_cut_off(profile: Profile) -> bool:
    return any(bed.cut_off is not None for bed in profile.beds)


def case_as_read(inputs: Inputs, case: Case) -> Case:
    """Without any bolts that the method leaves out. Raises NotApplicableError for what it refuses."""
    if not _may_have_open_face_inputs(case):
        return case
    profile = Profile(case)
    profile.check_stays_down()
    if low := at_low_water(case):
        Profile(low).check_stays_down()
    lowest = -profile.height if inputs.layers is Use.REFUSED else -math.inf  # of the ground that it reads
    has_rock = any(bed.rock for bed in profile.between(lowest, math.inf))
    for use, is_present, reason in (
        (
            inputs.seepage,
            profile.has_seepage,
            "Water flows to this open face, and this method has no seepage.",
        ),
        (inputs.rock, has_rock, "The case has rock, given by gsi, and this method takes only c and phi."),
        (inputs.face_bolts, profile.bolts is not None, "This method takes no face_bolts."),
        (inputs.cut_off, _has_cut_off(profile), "This method takes no tensile_strength."),
    ):
        if is_present and use is Use.REFUSED:
            raise NotApplicableError(reason, ("citygate", "bounds"))
    return replace(case, face_bolts=None) if inputs.face_bolts is Use.WARNS and case.face_bolts else case


def _sees_shape(use: ShapeUse, shape: str) -> bool:
    """Or else warns of it as an input that it leaves out."""
    return shape == "rectangle" or use in (ShapeUse.USED, ShapeUse.CIRCLE_OR_HEIGHT)


def _left_out(inputs: Inputs, case: Case) -> Iterator[tuple[str, Notice]]:
    """Each input that the case has and the method leaves out: its name in a table, and its warning."""
    if case.free_span.length and inputs.free_span is Use.WARNS:
        message = (
            f"The unsupported length of {case.free_span.length:g} m is left out, which is unconservative. "
            "`bounds` includes it."
        )
        yield "unsupported length", Notice("free-span-ignored", message)
    for kind in reinforcements(case):
        if inputs.use_of(kind) is Use.WARNS or (kind is DRAINS and not Profile(case).has_seepage):
            yield kind.name, kind.left_out
    if inputs.cut_off is Use.WARNS and _may_have_open_face_inputs(case) and _has_cut_off(Profile(case)):
        message = "The tension cut-off is left out, which is unconservative. `bounds` includes it."
        yield "tension cut-off", Notice("cut-off-ignored", message)
    if inputs.shape is ShapeUse.CIRCLE_OR_HEIGHT and case.geometry.shape != "circle" and case.section.width:
        message = (
            "This is for plane strain, since the section is not a circle. It leaves out the arching across "
            "the width, so the real face is usually safer."
        )
        yield "width (plane strain)", Notice("shape-simplified", message, "caution")


def omitted_inputs(inputs: Inputs, case: Case) -> Iterator[str]:
    return (name for name, _ in _left_out(inputs, case))


def omission_notices(inputs: Inputs, case: Case, said: Container[str] = ()) -> Iterator[Notice]:
    """`said` holds the codes that the method has put in its own words."""
    yield from (notice for _, notice in _left_out(inputs, case) if notice.code not in said)
    shape, section = case.geometry.shape, case.section
    if not _sees_shape(inputs.shape, shape):
        taken = "a wide heading"
        if inputs.shape is ShapeUse.RECTANGLE:
            taken = f"a rectangle {section.width:.4g} m wide and"
        message = (
            f"The {shape} section is taken as {taken} {section.height:.4g} m high. `citygate` uses its shape."
        )
        yield Notice("shape-simplified", message)
