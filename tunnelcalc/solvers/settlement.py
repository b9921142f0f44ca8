"""`settlement`: an estimate of the surface's settlement. It is no method, and no verdict uses it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from tunnelcalc.case.model import Case, Settlement
from tunnelcalc.case.suspicions import input_notices
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.clay import stability_number
from tunnelcalc.ground.face_load import applied_pressure
from tunnelcalc.ground.loads import load_notices
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.settlement import LEAST_LOAD_FACTOR, Trough, macklin_volume_loss, trough_layers
from tunnelcalc.notices import Notice, by_severity
from tunnelcalc.results.result import Result, Value
from tunnelcalc.rounding import up
from tunnelcalc.solvers.clay import clay_around_face

NAME = "settlement"
SOURCE = "Peck 1969; O'Reilly & New 1982; Macklin 1999"
SUMMARY = ("max_settlement", "volume_loss", "inflection_offset", "max_slope")
RESULTS = (*SUMMARY, "settlements")  # the last only with settlement.offsets
PARAMETERS = ("load_number", "stability_number", "axis_stress", "mean_strength")  # only by Macklin's fit
GIVE_IT = "Give settlement.volume_loss."
ESTIMATE = Notice(
    "estimate",
    "This is an estimate for a green field, soon after the drive. It leaves out the stiffness of buildings, "
    "and consolidation. It does not show that the face stands.",
)


class Loading(NamedTuple):
    """How near an undrained face is to collapse, as `clay` finds it. Stresses are in kPa."""

    axis_stress: float
    pressure: float
    strength: float
    critical_number: float

    @property
    def number(self) -> float:
        return (self.axis_stress - self.pressure) / self.strength

    @property
    def load_factor(self) -> float:
        return self.number / self.critical_number


def _loading(case: Case) -> Loading:
    """With no partial factors, as for any movement in service. Raises NotApplicableError."""
    profile = Profile(case, as_given=True)
    if any(bed.friction for bed in profile.face):
        raise NotApplicableError(f"The volume loss can be estimated only for an undrained face. {GIVE_IT}")
    try:
        clay = clay_around_face(profile)
    except NotApplicableError as error:
        raise NotApplicableError(f"The volume loss cannot be estimated. {error} {GIVE_IT}") from None
    at_axis, pressure = profile.total_stress().stress(-profile.height / 2), applied_pressure(case) or 0.0
    loading = Loading(at_axis, pressure, clay.strength, stability_number(profile, clay))
    if not clay.strength or loading.load_factor >= 1:
        raise NotApplicableError(
            f"By the stability number, this face may collapse under {pressure:g} kPa. Its volume loss then "
            "has no estimate. Raise support.face_pressure, or give settlement.volume_loss."
        )
    return loading


def _macklin_notices(case: Case, loading: Loading) -> Iterator[Notice]:
    message = (
        "The volume loss is from Macklin's (1999) fit for stiff clay. In soft clay the settlement can be "
        "three times as much. Give settlement.volume_loss from a similar drive."
    )
    yield Notice("calibration", message, "caution")
    if loading.load_factor < LEAST_LOAD_FACTOR:
        message = (
            f"N / Nc is {loading.load_factor:.2f}, and Macklin's fit begins at {LEAST_LOAD_FACTOR:g}. The "
            "volume loss is taken at that value."
        )
        yield Notice("outside-range", message)
    if case.free_span.length:
        message = "The volume loss leaves out the unsupported length, which makes it too low."
        yield Notice("free-span-ignored", message)
    if case.umbrella:
        yield Notice("umbrella-ignored", "The volume loss leaves out the umbrella.")
    if case.face_bolts:
        yield Notice("bolts-ignored", "The volume loss leaves out the face bolts.")
    yield from load_notices(case)


def _notices(case: Case, trough: Trough, limit: float | None) -> Iterator[Notice]:
    yield ESTIMATE
    if limit is not None and trough.max_settlement > limit:
        message = f"The settlement of {up(trough.max_settlement)} mm is over the limit of {limit:g} mm."
        yield Notice("settlement-limit", message)
    if (case.section.width or 0.0) > 4 * trough.inflection:
        message = (
            "The tunnel is wider than this trough, which is meant for a deeper one. The real trough is "
            "wider, so the settlement at its sides is too low."
        )
        yield Notice("outside-range", message)
    if case.support.is_open and Profile(case, as_given=True).has_seepage:
        message = "Water flows to this face. The ground also settles as it drains, and that is left out."
        yield Notice("seepage", message, "caution")


def _estimate(case: Case) -> Result:
    settings = case.settlement or Settlement()
    if (area := case.section.area) is None:
        raise NotApplicableError("The settlement needs the section's area. Add geometry.width.")
    loss, layers = settings.volume_loss, trough_layers(case)
    assumed: dict[str, Value] = {layer.key: layer.width for layer in layers if layer.is_assumed}
    parameters: dict[str, Value] = {}
    notices = []
    if loss is None:
        loading = _loading(case)
        loss, notices = macklin_volume_loss(loading.load_factor), list(_macklin_notices(case, loading))
        values = (loading.number, loading.critical_number, loading.axis_stress, loading.strength)
        parameters = dict(zip(PARAMETERS, values, strict=True))
        if case.support.face_pressure is None and case.support.face_force is None:
            assumed["support.face_pressure"] = 0.0
    trough = Trough(loss, area, layers)
    results: dict[str, Value] = {
        "max_settlement": trough.max_settlement,
        "volume_loss": loss,
        "inflection_offset": trough.inflection,
        "max_slope": trough.max_slope,
    }
    if settings.offsets:
        results["settlements"] = ", ".join(f"{up(trough.at(x))} mm at {x:g} m" for x in settings.offsets)
    notices += _notices(case, trough, settings.limit)
    return Result(
        results=results, parameters=parameters, warnings=tuple(notices), assumed=assumed, _drawing=trough
    )


def settlement(case: Case) -> Result:
    """For a valid case. Where there is no estimate, the status is `not_applicable`."""
    try:
        result = _estimate(case)
    except NotApplicableError as error:
        result = Result(status="not_applicable", message=str(error))
    return replace(result, method=NAME, warnings=by_severity((*input_notices(case), *result.warnings)))
