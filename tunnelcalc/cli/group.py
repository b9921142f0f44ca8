"""The group of commands, which turns every error into a message and an exit status."""

from collections.abc import Iterable

import click

from tunnelcalc.batch.record import BAD_INPUT, NO_ANSWER
from tunnelcalc.cli import terminal
from tunnelcalc.errors import DELIBERATE_EXITS, CaseError, SolverError, explain_unexpected

INTERRUPTED = 130


class CommandGroup(click.Group):
    order: Iterable[str] = ()  # of the commands in the help; any other comes after them

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(dict.fromkeys([*self.order, *self.commands]))

    def invoke(self, ctx: click.Context) -> None:
        terminal.prepare()
        try:
            status = super().invoke(ctx)
        except (CaseError, SolverError) as error:
            for line in str(error).splitlines():
                terminal.tell(f"Error: {line}")
            status = BAD_INPUT if isinstance(error, CaseError) else NO_ANSWER
        except KeyboardInterrupt:
            terminal.tell("Interrupted.")
            status = INTERRUPTED
        except (click.ClickException, click.exceptions.Exit, *DELIBERATE_EXITS):
            raise
        except BaseException as error:  # Python would exit with 1, which is a failed check
            terminal.tell(f"Error: {explain_unexpected(error)}")
            status = NO_ANSWER
        ctx.exit(status or 0)
