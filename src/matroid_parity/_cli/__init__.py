"""The `matroid-parity` command.

Its first process parses the arguments, waits and prints. It loads no numeric library: all reading and
solving happens in the processes of `workers` or `cluster`.
"""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from .._errors import InvalidInput

_BAD_INPUT, _INTERRUPTED, _CLOSED_PIPE = 2, 130, 141


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    if sys.stdin is None:  # or a pipe to a child would take its descriptor, and be read as "-"
        os.open(os.devnull, os.O_RDONLY)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may lack the letters of a name
    try:
        status = _run(list(sys.argv[1:] if arguments is None else arguments))
    except KeyboardInterrupt:
        print("matroid-parity: interrupted", file=sys.stderr)
        status = _INTERRUPTED
    sys.exit(status)


def _run(arguments: list[str]) -> int:
    import click

    from .commands import program
    from .printing.output import complain

    try:
        # Not `program.main`, which exits with 1, "infeasible", on Ctrl-C and on a closed pipe.
        with program.make_context("matroid-parity", arguments or ["--help"]) as context:
            return int(program.invoke(context))
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "matroid-parity"
        complain(f"{' '.join(error.format_message().split())} See '{command} --help'.")
    except InvalidInput as error:
        complain(str(error))
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or Python fails again when it flushes at exit
        if isinstance(error, BrokenPipeError):
            return _CLOSED_PIPE
        complain(str(error))
    return _BAD_INPUT
