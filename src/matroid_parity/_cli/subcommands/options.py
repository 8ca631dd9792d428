"""The options that several subcommands take."""

from __future__ import annotations

import re
from collections.abc import Sequence

import click

_NUMBER = re.compile(r"[0-9]{1,18}")


def flag(name: str, help: str) -> click.Option:
    return click.Option([name], is_flag=True, help=help)


def output(name: str, help: str) -> click.Option:
    return click.Option([name], metavar="OUT", help=help)


def size(help: str) -> click.Option:
    return click.Option(["--size"], type=_size, metavar="K|max|any", help=help)


def _size(text: str) -> int | str:
    if text.lower() in ("max", "any"):
        return text.lower()
    if not _NUMBER.fullmatch(text):
        raise click.BadParameter(f"{text!r} is not a count, 'max' or 'any'.")
    return int(text)


def line_numbers(name: str, help: str) -> click.Option:
    return click.Option([name], type=_line_numbers, multiple=True, metavar="I,J,...", help=help)


def _line_numbers(text: str) -> list[int]:
    words = text.replace(",", " ").split()
    if not all(map(_NUMBER.fullmatch, words)):
        raise click.BadParameter(f"{text!r} is not a list of line numbers such as 0,3,7.")
    return list(map(int, words))


def _seconds(text: str) -> float:
    try:
        if (seconds := float(text)) >= 0:
            return seconds
    except ValueError:
        pass
    raise click.BadParameter(f"{text!r} is not a number of seconds, at least 0.")


def file_format(names: Sequence[str]) -> click.Option:
    return click.Option(
        ["--format"],
        type=click.Choice(names, case_sensitive=False),
        metavar="NAME",
        help=f"One of {', '.join(names)}. By default the content tells.",
    )


FIELD = click.Option(["--field"], metavar="F", help="Q, a prime, or a prime power such as 256 or 'GF(2^8)'.")
WEIGHTS = click.Option(["--weights"], metavar="FILE", help="A list of weights, in place of the file's own.")
NODES = click.Option(
    ["--nodes"],
    metavar="FILE",
    help="A table with the column node and any of weight, x, y, terminal, class, capacity and degree.",
)
# Which graph a file means. These are part of the question, and each is a field of `Inputs`.
GRAPH_CHOICE = (
    flag("--undirected", "Read each arc as an edge. Opposite arcs stay as parallel edges."),
    click.Option(
        ["--weight-column"], metavar="NAME", help="The column or attribute that holds edge weights."
    ),
    click.Option(
        ["--graph", "graph_number"],
        type=click.IntRange(min=1),
        metavar="N",
        help="Take the Nth graph of a file that holds several, counted from 1.",
    ),
)
CERTIFICATE = output("--certificate", "Save the proof, for 'verify'.")
COMMON = (
    click.Option(["--encoding"], metavar="NAME", help="The files' code page, such as cp1250."),
    click.Option(["--json", "as_json"], is_flag=True, help="Print the whole answer as one JSON object."),
    click.Option(["--time-limit"], type=_seconds, metavar="SECONDS", help="Give up then, with status 3."),
)
