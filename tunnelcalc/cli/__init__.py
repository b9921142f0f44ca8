"""The command line. A command imports what it needs when it runs."""

from tunnelcalc.cli.commands import main

__all__ = ["main"]
