"""What becomes of the inputs that a method declares it refuses, or leaves out."""

import math
from collections.abc import Container, Iterator
from dataclasses import replace

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.profile import Profile
from tunnelcalc.notices import Notice
from tunnelcalc.solvers.method import Inputs, ShapeUse, Use

# By the code of its warning, what a table of methods says was left out.
OMITTED = {
    "free-span-ignored": "unsupported length",
    "umbrella-ignored": "umbrella",
    "bolts-ignored": "face bolts",
    "cut-off-ignored": "tension cut-off",
}


def _may_have_open_face_inputs(case: Case) -> bool:
    """A quick look, which saves most rows of a sweep a profile."""
    soils = case.ground.layers or (case.ground,)
    has_strengths = any(soil.gsi is not None or soil.tensile_strength is not None for soil in soils)
    return has_strengths or case.face_bolts is not None or case.ground.water_table is not None


def _has_cut_off(profile: Profile) -> bool:
    return any(bed.cut_off is not None for bed in profile.beds)


def case_as_read(inputs: Inputs, case: Case) -> Case:
    """Without any bolts that the method leaves out. Raises NotApplicableError for what it refuses."""
    if not _may_have_open_face_inputs(case):
        return case
    profile = Profile(case)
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
    return (
        shape == "rectangle" or use is ShapeUse.USED or (shape, use) == ("circle", ShapeUse.CIRCLE_OR_HEIGHT)
    )


def omitted_inputs(inputs: Inputs, case: Case) -> Iterator[str]:
    """Those that the case has and the method leaves out, in the words of a table of methods."""
    if case.free_span.length and inputs.free_span is Use.WARNS:
        yield "unsupported length"
    if case.umbrella and inputs.umbrella is Use.WARNS:
        yield "umbrella"
    if case.face_bolts and inputs.face_bolts is Use.WARNS:
        yield "face bolts"
    if inputs.cut_off is Use.WARNS and _may_have_open_face_inputs(case) and _has_cut_off(Profile(case)):
        yield "tension cut-off"


def omission_notices(inputs: Inputs, case: Case, said: Container[str] = ()) -> Iterator[Notice]:
    """`said` holds the codes that the method has put in its own words."""
    if case.free_span.length and inputs.free_span is Use.WARNS:
        message = (
            f"The unsupported length of {case.free_span.length:g} m is left out, which is unconservative. "
            "`bounds` includes it."
        )
        yield Notice("free-span-ignored", message)
    if case.umbrella and inputs.umbrella is Use.WARNS and "umbrella-ignored" not in said:
        yield Notice("umbrella-ignored", "The umbrella is left out; `umbrella` and `bounds` include it.")
    if case.face_bolts and inputs.face_bolts is Use.WARNS:
        message = "The face bolts are left out; `wedge`, `citygate` and `bounds` include them."
        yield Notice("bolts-ignored", message)
    if inputs.cut_off is Use.WARNS and _may_have_open_face_inputs(case) and _has_cut_off(Profile(case)):
        message = "The tension cut-off is left out, which is unconservative. `bounds` includes it."
        yield Notice("cut-off-ignored", message)
    shape, section = case.geometry.shape, case.section
    if not _sees_shape(inputs.shape, shape):
        taken = "a wide heading"
        if inputs.shape is ShapeUse.RECTANGLE:
            taken = f"a rectangle {section.width:.4g} m wide and"
        message = (
            f"The {shape} section is taken as {taken} {section.height:.4g} m high; `citygate` uses its shape."
        )
        yield Notice("shape-simplified", message)
