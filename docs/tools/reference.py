"""Writes the reference tables from the code's own declarations. Run: python -m docs.tools.reference"""

from dataclasses import fields

from docs.tools.pages import fill, table
from tunnelcalc.batch.task import COMMANDS, Task
from tunnelcalc.case import keys
from tunnelcalc.case.model import Spec
from tunnelcalc.output.text.words import SIDES, input_text
from tunnelcalc.results.quantities import QUANTITIES
from tunnelcalc.solvers.method import Inputs
from tunnelcalc.solvers.registry import METHODS, get_method
from tunnelcalc.studies import compare

# The headers of the fields of `Inputs` that are not just their names.
INPUTS = {
    "free_span": "Unsupported length",
    "shape": "Section's shape",
    "water": "Water above the invert",
    "rock": "Hoek-Brown rock",
    "cut_off": "Tension cut-off",
}


def _accepts(spec: Spec) -> str:
    numbers = [f"{spec.low:g} to {spec.high:,.10g} {spec.unit}".strip()] if spec.kind == "number" else []
    listed = f"a list, in {spec.unit}" if spec.unit else spec.kind
    return ", ".join([*numbers, *(f"`{word}`" for word in spec.words)]) or listed


def _keys() -> str:
    parts = []
    for section, specs in keys.SPECS.items():
        shared = keys.SPECS["ground"] if section == keys.LAYERS else {}
        rows = [
            (
                ", ".join(f"`{own}`" for own in (name, *spec.also) if own.isascii()),
                spec.help,
                _accepts(spec),
                spec.assumed or input_text(keys.DEFAULTS[section][name]),
            )
            for name, spec in specs.items()
            if name not in shared
        ]
        note = ""
        if soil := [f"`{name}`" for name in specs if name in shared]:
            note = f"A layer also takes the soil keys of `ground`: {', '.join(soil)}.\n\n"
        heading = f"`{section}`" if section else "Top level"
        parts.append(f"### {heading}\n\n{note}{table(rows, ('Key', 'Meaning', 'Accepts', 'Default'))}")
    return "\n\n".join(parts)


def _results() -> str:
    givers: dict[str, list[str]] = {}
    for command in COMMANDS:
        names = Task(command).names
        for name in compare.RESULTS if command == "compare" else (*names.results, *names.parameters):
            givers.setdefault(name, []).append(command)
    rows = [
        (f"`{name}`", QUANTITIES[name].label, QUANTITIES[name].unit, ", ".join(commands))
        for name, commands in givers.items()
    ]
    return table(rows, ("Name", "Meaning", "Unit", "Given by"))


def parts() -> dict[str, dict[str, str]]:
    methods = {name: get_method(name) for name in METHODS}
    kinds = [
        (f"[`{name}`](methods/{name}.md)", m.title, m.dimension, SIDES[m.side]) for name, m in methods.items()
    ]
    inputs = [(f"`{name}`", *vars(method.inputs).values()) for name, method in methods.items()]
    headers = ("", *(INPUTS.get(f.name, f.name.replace("_", " ").capitalize()) for f in fields(Inputs)))
    return {
        "case-file.md": {"keys": _keys()},
        "commands.md": {"results": _results()},
        "choosing.md": {
            "methods": table(kinds, ("Command", "Method", "Dimension", "Side")),
            "inputs": table(inputs, headers),
        },
    }


if __name__ == "__main__":
    for page, own in parts().items():
        fill(page, own)
