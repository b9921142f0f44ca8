"""What a program that uses tunnelcalc can see of it. A folder holds this for each release."""

import json
from dataclasses import MISSING, fields, is_dataclass
from inspect import signature

from click.testing import CliRunner

import tunnelcalc
from tunnelcalc.case import keys
from tunnelcalc.cli import main
from tunnelcalc.notices import USUAL_SEVERITY

QUICK_METHODS = ("freespan", "umbrella", "citygate", "span-lem", "wedge", "clay")


def invoke(*words):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


def options():
    """Each command's flags, with the words that a flag accepts."""
    return {
        name: sorted(
            " ".join([flag, *choice])
            for option in command.params
            for flag in option.opts
            for choice in [[], *([word] for word in getattr(option.type, "choices", ()))]
        )
        for name, command in main.commands.items()
    }


def _members(item):
    if is_dataclass(item):
        public = [field for field in fields(item) if not field.name.startswith("_")]
        defaults = [
            f for f in public if f.default is not MISSING and isinstance(f.default, str | int | float)
        ]
        return [*(field.name for field in public), *(f"{f.name}={f.default}" for f in defaults)]
    return (
        [base.__name__ for base in item.__mro__] if isinstance(item, type) else [*signature(item).parameters]
    )


def exports():
    """Each exported name, with its fields and their defaults, its arguments, or its base classes."""
    return {name: _members(getattr(tunnelcalc, name)) for name in tunnelcalc.__all__}


def case_keys():
    """Each section's keys, with the words that a key accepts."""
    return {
        section: [*specs, *(f"{name}={word}" for name, spec in specs.items() for word in spec.words)]
        for section, specs in keys.SPECS.items()
    }


def warning_codes():
    return sorted(USUAL_SEVERITY)


def names(line):
    """The CSV columns and the JSON names that a command line gives."""
    found = [
        f"csv.{name}" for name in invoke(*line.split(), "--format", "csv").stdout.split("\n")[0].split(",")
    ]
    for record in json.loads(invoke(*line.split(), "--format", "json").stdout):
        found += [f"{record['method']}.{name}" for name in record]
        for group in ("results", "parameters", "varied", "columns"):
            found += [f"{record['method']}.{group}.{name}" for name in record.get(group, ())]
        found += [f"{record['method']}.units.{name}={unit}" for name, unit in record["units"].items()]
        found += [f"warnings.{name}" for warning in record["warnings"] for name in warning]
    return list(dict.fromkeys(found))


def results(command, path, *more):
    """One command's record for a case file, flat."""
    record = json.loads(invoke(command, path, *more, "--format", "json").stdout)[-1]
    values = {"status": record["status"], **record["results"], **record["parameters"]}
    return values | {"warnings": sorted({warning["code"] for warning in record["warnings"]})}
