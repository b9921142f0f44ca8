"""The umbrellas that `design` chooses from."""

from dataclasses import replace
from pathlib import Path

from tunnelcalc.case.model import Umbrella
from tunnelcalc.case.support_rules import CAPACITIES, TUBE
from tunnelcalc.ground.pipes import capacities

# Senent et al. (2020), Table 2. Its two bars match their capacities only with 500 MPa steel.
STANDARD = (
    Umbrella(diameter=25.0, spacing=1.0, yield_strength=500.0),
    Umbrella(diameter=25.0, spacing=0.5, yield_strength=500.0),
    *(
        Umbrella(diameter=diameter, thickness=thickness, spacing=spacing)
        for diameter, thickness, spacing in (
            *((76.1, 6.3, 1.0), (76.1, 6.3, 0.5), (82.5, 7.1, 0.5), (88.9, 8.0, 0.5), (95.0, 8.8, 0.5)),
            *((101.6, 9.5, 0.5), (108.0, 9.5, 0.5), (114.3, 10.0, 0.5), (121.0, 10.0, 0.5)),
            *((127.0, 11.0, 0.5), (133.0, 12.5, 0.5), (133.0, 12.5, 0.4), (133.0, 12.5, 0.3)),
            (139.7, 14.2, 0.3),
        )
    ),
)


def steel_mass(umbrella: Umbrella) -> float:
    """Per square metre of roof [kg]."""
    return capacities(umbrella)["steel_mass"] or 0.0


def describe(umbrella: Umbrella) -> str:
    size = f"{umbrella.diameter:g}" + (f" x {umbrella.thickness:g} mm" if umbrella.thickness else " mm bars")
    return f"{size} at {umbrella.spacing:g} m"


def in_layout(pipes: Umbrella, layout: Umbrella | None) -> Umbrella:
    """These pipes, laid out as the case's own umbrella is."""
    own = {name: getattr(pipes, name) for name in (*TUBE, *CAPACITIES)}
    return replace(layout, **own) if layout else pipes


def read_umbrellas(path: Path, encoding: str | None = None) -> tuple[Umbrella, ...]:
    """A table with the columns diameter, thickness, spacing and yield_strength. Raises CaseError."""
    from tunnelcalc.tables.pipe_table import read_pipes

    return read_pipes(path, encoding)
