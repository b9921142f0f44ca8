"""Warnings: their codes, and how severe each is."""

from collections.abc import Iterable
from dataclasses import dataclass

# In the order in which they are shown. A failure makes the support inadequate. A caution is a reason to
# doubt this result. A note is true of the method, or of how it read the case.
SEVERITIES = ("fail", "caution", "note")
_CODES = {
    "fail": "support-too-low below-pore-pressure blow-out outside-window empty-window roof-falls "
    "local-failure span-too-long floor-heave no-membrane",
    "caution": (
        "plane-seepage confined-flow cut-off-ignored rock-tangent "
        "suspicious-input unsafe-side outside-range low-friction free-span-ignored span-pressure-assumed "
        "lap-assumed lap-lost safety-factor-jump safety-factor-high umbrella-no-credit umbrella-short "
        "umbrella-overrated running-ground exceeds-roof-span side-friction gap-not-met interrupted "
        "large-disagreement layers-averaged layers-below layers-above window-step not-proven "
        "free-water column-ignored encoding-guessed hidden-cells log-too-short primed-weight "
        "step-fails step-unsolved design-method "
        "input-overridden near-roof-limit settlement-limit air-blows-out plane-walls drains-ignored"
    ),
    "note": (
        "seepage bolts-ignored bolts-smeared "
        "estimate calibration proven-within-model design-values hydrostatic total-stress water-governs "
        "shape-simplified umbrella-ignored span-pressure-ignored partial-face sliding-limit below-umbrella "
        "umbrella-level umbrella-as-plate no-crown-limit load-clamped load-helps discrete "
        "rows-skipped section-as-polygon membrane-assumed slurry-soaks air-seal loads-as-surcharge "
        "silo-carries-load two-water-levels lighter-class class-chosen drains"
    ),
}
USUAL_SEVERITY = {code: severity for severity, codes in _CODES.items() for code in codes.split()}


@dataclass(frozen=True)
class Notice:
    """A warning. Programs may rely on `code` and `severity`; `message` is for people."""

    code: str
    message: str
    severity: str = ""  # the code's usual one, unless given

    def __post_init__(self) -> None:
        object.__setattr__(self, "severity", self.severity or USUAL_SEVERITY[self.code])


def by_severity(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """Each once, with the failures first."""
    return tuple(sorted(dict.fromkeys(notices), key=lambda notice: SEVERITIES.index(notice.severity)))
