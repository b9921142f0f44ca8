"""What `--export` writes."""

from pathlib import Path

from tunnelcalc.results.result import Result


def write_export(result: Result, path: Path) -> None:
    """By the file's suffix, which the caller has checked against the method's."""
    if path.suffix.lower() == ".stl":
        from tunnelcalc.output.files.stl import write_stl

        write_stl(result, path)
    else:
        from tunnelcalc.output.files.vtu import write_vtu

        write_vtu(result, path)
