"""The subcommands' arguments and help. Each builds tasks, runs them and prints their reports."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import click

from .. import __version__
from .._base.control import Progress
from .._base.format_names import GRAPH_FORMATS, MATRIX_FORMATS
from .._errors import InvalidInput
from .._plot import check_picture_name
from .catalogue import APPLICATIONS
from .inputs import Inputs
from .printing.output import Printer, certificate_names, check_paths
from .printing.progress import Bar
from .processes.report import Report, Task
from .processes.workers import run_locally
from .subcommands import options
from .subcommands.application import BEST, Application
from .tasks import Apply, Solve, Verify

_OUTPUTS = ("certificate", "save_problem", "csv", "plot", "pace")


class _Program(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    cls=_Program,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="""\b
Example:
  matroid-parity solve examples/problem.json --certificate proof.json
  matroid-parity verify examples/problem.json proof.json

A file may be gzipped, and - is standard input. Exit status: 0 solved or verified, 1 proved infeasible or
certificate rejected, 2 bad input, 3 out of time, 4 out of memory or another failure, 130 interrupted.""",
)
@click.version_option(__version__, message="%(prog)s %(version)s")
def program() -> None:
    """Exact, certified weighted linear matroid parity, and the problems that it solves."""


def _add_command(
    name: str, callback: Callable[..., int], help: str | None, example: str, *params: click.Parameter
) -> None:
    help = inspect.cleandoc(help or "")
    program.add_command(
        click.Command(
            name,
            callback=callback,
            params=[*params, *options.COMMON],
            help=help,
            short_help=help.partition("\n")[0],
            epilog=f"\b\nExample:\n  matroid-parity {example}",
        )
    )


def _take_inputs(files: Sequence[str], given: dict[str, Any]) -> Inputs:
    """Move the options that say how to read out of `given`."""
    names = [name for name in ("format", "encoding", "weights", "nodes") if name in given]
    return Inputs(tuple(files), **{name: given.pop(name) for name in names})


def _run_one(task: Task, time_limit: float | None, as_json: bool, file: str | None = None) -> int:
    with closing(Bar()) as bar:
        (report,) = run_locally([task], 1, time_limit, bar.show)
    return Printer(as_json).deliver(report, file)


def _solve(
    files: tuple[str, ...],
    certificate: str | None,
    jobs: int,
    scheduler: str | None,
    as_json: bool,
    time_limit: float | None,
    **given: Any,
) -> int:
    """Find a parity base of least weight.

    FILE is a JSON problem, or a matrix as Matrix Market or a table. Line i is columns 2i and 2i + 1 unless
    the file says otherwise, and weighs 1 unless the file or --weights does.

    With many files, each gets a line of JSON and its own time limit, and --certificate names a folder.
    --jobs and --scheduler share out the files or, for one file over Q, its primes. One solve over one
    finite field runs on one core of one machine.
    """
    if scheduler is not None and jobs > 1:
        raise InvalidInput("--jobs is for this machine and --scheduler for a cluster; choose one")
    inputs = _take_inputs(files, given)
    if len(files) > 1 and inputs.weights == "-":
        raise InvalidInput("with many files, --weights cannot be standard input")
    targets = certificate_names(certificate, files)
    check_paths(inputs.names(), targets)
    given.update({name: list(chain.from_iterable(given[name])) for name in ("require", "forbid")})
    if len(files) == 1:
        task = Solve(inputs, certificate=targets[0], jobs=jobs, scheduler=scheduler, **given)
        return _run_one(task, time_limit, as_json, files[0])
    tasks = [
        Solve(replace(inputs, files=(name,)), certificate=target, **given)
        for name, target in zip(files, targets, strict=True)
    ]
    return _solve_many(tasks, jobs, scheduler, time_limit)


def _solve_many(tasks: list[Solve], jobs: int, scheduler: str | None, time_limit: float | None) -> int:
    statuses: list[int] = []
    bar = Bar()

    def tick(_: object = None) -> None:
        bar.show(Progress("files", len(statuses), len(tasks)))

    reports: Generator[Report]
    if scheduler is None:
        reports = run_locally(tasks, jobs, time_limit, tick)
    else:
        from .batch import run_on_cluster

        reports = run_on_cluster(tasks, scheduler, time_limit, tick)
    with closing(reports), closing(bar):
        for task, report in zip(tasks, reports, strict=True):
            bar.close()
            statuses.append(Printer(as_json=True).deliver(report, task.inputs.files[0]))
    return max(statuses)


_add_command(
    "solve",
    _solve,
    _solve.__doc__,
    "solve examples/problem.json --certificate proof.json",
    click.Argument(["files"], nargs=-1, required=True, metavar="FILE..."),
    options.flag("--maximize", "Find the greatest weight."),
    options.size("Find independent lines, not a base: exactly K, as many as possible, or any number."),
    options.line_numbers("--require", "Lines that the answer must hold, counted from 0."),
    options.line_numbers("--forbid", "Lines that it must not hold."),
    BEST,
    click.Option(
        ["--method"],
        type=click.Choice(["auto", "parity"], case_sensitive=False),
        default="auto",
        help="By default a matrix of unit columns gets Edmonds' search; 'parity' forces the general one.",
    ),
    options.FIELD,
    options.WEIGHTS,
    options.CERTIFICATE,
    click.Option(
        ["-j", "--jobs"], type=click.IntRange(1, 1024), default=1, metavar="N", help="Use N processes."
    ),
    click.Option(["--scheduler"], metavar="ADDRESS", help="Use the Dask cluster at this address."),
    options.file_format(MATRIX_FORMATS),
)


def _verify(
    names: tuple[str, ...],
    field: str | None,
    as_json: bool,
    time_limit: float | None,
    **given: Any,
) -> int:
    """Check a certificate, without solving again.

    Give the files that the solving command read, with the same --weights, --nodes, --format and --encoding,
    and for 'solve' the same --field. The certificate holds the rest of the question, and the answer
    states it.
    """
    *files, certificate = names
    if not files:
        raise click.UsageError("Give the input file, and then the certificate.")
    inputs = _take_inputs(files, given)
    check_paths([*inputs.names(), certificate], [])
    return _run_one(Verify(inputs, field, certificate), time_limit, as_json)


_add_command(
    "verify",
    _verify,
    _verify.__doc__,
    "verify examples/problem.json proof.json",
    click.Argument(["names"], nargs=-1, required=True, metavar="FILE... CERTIFICATE"),
    options.FIELD,
    options.WEIGHTS,
    options.NODES,
    options.file_format(list(dict.fromkeys(MATRIX_FORMATS + GRAPH_FORMATS))),
)


def _apply(application: Application, as_json: bool, time_limit: float | None, **given: Any) -> int:
    inputs = _take_inputs([given.pop(f"{name.lower()}_file") for name in application.files], given)
    kinds = (*_OUTPUTS, *(str(option.name) for option in application.outputs))
    outputs = {kind: name for kind in kinds if (name := given.pop(kind, None)) is not None}
    if "plot" in outputs:
        check_picture_name(outputs["plot"])
    side_files = [name for option in application.side_files for name in given[str(option.name)]]
    check_paths([*inputs.names(), *side_files], outputs.values(), outputs.get("xlsx"))
    return _run_one(Apply(application.name, inputs, given, outputs), time_limit, as_json)


def _add_application(application: Application) -> None:
    reading = {
        "graph": [options.NODES, options.file_format(GRAPH_FORMATS)],
        "matrices": [options.WEIGHTS, options.file_format(MATRIX_FORMATS)],
        "table": [],
    }
    writing = [
        options.CERTIFICATE,
        options.output("--save-problem", "Save the parity problem. The certificate is then for that file."),
        options.output("--csv", "Save the answer as a table."),
    ]
    if application.draws:
        writing.append(options.output("--plot", "Draw the answer, as .png, .svg or .pdf."))
    if application.name == "steiner":
        writing.append(options.output("--pace", "Save the tree in PACE's format; - is standard output."))
    _add_command(
        application.name,
        partial(_apply, application),
        application.ask.__doc__,
        application.example,
        *(click.Argument([f"{name.lower()}_file"], metavar=name) for name in application.files),
        *application.options,
        *application.side_files,
        *reading[application.reads],
        *writing,
        *application.outputs,
    )


for _application in APPLICATIONS.values():
    _add_application(_application)
