"""Tunnel face stability. Only the names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING

from tunnelcalc.case.model import (
    Case,
    Drains,
    FaceBolts,
    Factors,
    FreeSpan,
    Geometry,
    Ground,
    Layer,
    Load,
    Project,
    Settlement,
    SpanLem,
    Support,
    SupportClass,
    Umbrella,
    Wedge,
)
from tunnelcalc.errors import CaseError, SolverError
from tunnelcalc.ground.checks import Check
from tunnelcalc.notices import Notice
from tunnelcalc.reading.reader import load_case
from tunnelcalc.results.result import Result

if TYPE_CHECKING:
    from tunnelcalc.api.checks import CheckOutcome, check
    from tunnelcalc.api.figures import export, plot
    from tunnelcalc.api.reports import report
    from tunnelcalc.api.sensitivities import Sensitivity, sensitivity
    from tunnelcalc.api.single import Comparison, compare, design, settlement, solve
    from tunnelcalc.api.sweeps import Runs, sweep

__version__ = "0.3.0"

__all__ = [
    "Case",
    "CaseError",
    "Check",
    "CheckOutcome",
    "Comparison",
    "Drains",
    "FaceBolts",
    "Factors",
    "FreeSpan",
    "Geometry",
    "Ground",
    "Layer",
    "Load",
    "Notice",
    "Project",
    "Result",
    "Runs",
    "Sensitivity",
    "Settlement",
    "SolverError",
    "SpanLem",
    "Support",
    "SupportClass",
    "Umbrella",
    "Wedge",
    "check",
    "compare",
    "design",
    "export",
    "load_case",
    "plot",
    "report",
    "sensitivity",
    "settlement",
    "solve",
    "sweep",
]

# Each is imported when it is first used, which keeps the start of a command short.
_MODULES = {
    "single": ("Comparison", "compare", "design", "settlement", "solve"),
    "sweeps": ("Runs", "sweep"),
    "checks": ("CheckOutcome", "check"),
    "figures": ("export", "plot"),
    "sensitivities": ("Sensitivity", "sensitivity"),
    "reports": ("report",),
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:  # mypy would accept any name

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(import_module(f"tunnelcalc.api.{module}"), name)
        raise AttributeError(f"module 'tunnelcalc' has no attribute '{name}'")
