"""The `new` command."""

import os
from pathlib import Path

import click

from tunnelcalc.cli import options, terminal
from tunnelcalc.errors import CaseError

SUMMARY = "Write a commented starter case or an example, to FILE or to standard output."
OPTIONS = options.apply(
    click.argument("file", type=options.FILE, required=False),
    click.option(
        "--example",
        metavar="NAME",
        help="Write this example, such as portal or drive. An unknown name lists them all.",
    ),
)


def _write_new(texts: dict[Path, str]) -> None:
    """Nothing is written if any of the files is in the way."""
    from tunnelcalc.destination import check_destinations, write_text

    for path in texts:
        if os.path.lexists(path):
            raise CaseError(f"{path} exists already, and is left as it is. Choose another name.")
    check_destinations(texts, [])
    for path, text in texts.items():
        write_text(path, [text])


def new(file: Path | None, example: str | None) -> int:
    from tunnelcalc.examples import example_files
    from tunnelcalc.output.files.starter import starter_case

    case, table = (None, None) if example is None else example_files(example)
    text = case.read_text(encoding="utf-8") if case else starter_case()
    study = "design" if "\nsupport_classes:" in text else "compare"  # which needs a class to be chosen
    if file is None or str(file) == "-":
        terminal.redirect_as_utf8()
        terminal.emit([text])
        if table:
            terminal.tell(f"This example has a table, {table.name}. Name a FILE to get both.")
    elif case and table:
        if file.suffix.lower() == table.suffix or not file.name:
            raise CaseError(f"{file} cannot hold the case, as its table goes beside it. Name a .yaml file.")
        beside = file.with_suffix(table.suffix)
        _write_new({file: text.replace(table.name, beside.name), beside: table.read_text(encoding="utf-8")})
        terminal.tell(f"Wrote {file} and {beside}. Try: tunnelcalc {study} {file} --table {beside} --quick")
    else:
        _write_new({file: text})
        command = f"{study} {file} --quick" if case else f"freespan {file}"
        terminal.tell(f"Wrote {file}. Edit it, then try: tunnelcalc {command}")
    return 0
