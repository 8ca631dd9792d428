"""What a subcommand for an application consists of."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import click

from ..._errors import InvalidInput
from ..printing.render import Row
from .options import GRAPH_CHOICE

if TYPE_CHECKING:
    from ..._applications.shared.question import Question
    from ..changes import Ranked

BEST = click.Option(
    ["--best"],
    type=click.IntRange(min=1),
    metavar="K",
    help="Find the K best answers, and show how each differs from the first.",
)


@dataclass(frozen=True)
class Answer:
    """A result, as the command shows it."""

    result: Any  # the library's record
    message: str
    members: dict[str, object]  # for --json, with the key "weight"
    header: Row  # with `rows`, the table that is printed and that --csv saves
    rows: Sequence[Row]
    graph: Any = None  # for --plot: a networkx graph, or a function that builds one
    status: str = "optimal"
    notes: Sequence[str] = ()  # for people, below the table
    # By kind of output: what makes the content from the file's name, in place of the usual.
    files: Mapping[str, Callable[[str], str | bytes]] = field(default_factory=dict)
    ranked: Ranked | None = None  # with --best


class Asked(NamedTuple):
    question: Question[Any]
    show: Callable[[Any], Answer]  # takes the question's result
    forbid: Sequence[Sequence[Any]] = ()  # pairs from a side file, which count as given by --forbid


@dataclass(frozen=True)
class Application:
    """`ask(inputs, **options)` reads the files, for solving and for verifying. Its docstring is the help.

    `options` are those that change the question. A certificate stores them, so they name no file.
    `side_files` name further inputs; `ask` gets them as tuples, which are empty when verifying.
    """

    name: str
    ask: Callable[..., Asked]
    example: str
    options: Sequence[click.Option]
    reads: Literal["graph", "matrices", "table"]
    files: tuple[str, ...]
    draws: bool
    outputs: Sequence[click.Option]  # more files to write, by `Answer.files`
    side_files: Sequence[click.Option]

    def arguments(self, values: Mapping[str, Any]) -> list[str]:
        """The words that give the options these values."""
        words = []
        for option in self.options:
            flag, value = option.opts[-1], values[str(option.name)]
            if option.is_flag:
                words += [flag] * value
            elif value is not None:
                words += [f"{flag}={item}" for item in (value if option.multiple else [value])]
        return words

    def parse(self, arguments: Sequence[str]) -> dict[str, Any]:
        """The inverse of `arguments`."""
        parser = click.Command(self.name, params=list(self.options), add_help_option=False)
        try:
            return parser.make_context(self.name, list(arguments)).params
        except click.UsageError as error:
            raise InvalidInput(error.format_message()) from None


def _rules(numbered: bool) -> list[click.Option]:
    metavar, items = ("I,J,...", "those with these numbers, from 0") if numbered else ("A,B", "this pair")
    return [
        click.Option(
            [name], multiple=True, metavar=metavar, help=f"The answer must {verb} {items}. May be repeated."
        )
        for name, verb in (("--require", "hold"), ("--forbid", "not hold"))
    ]


def application(
    example: str,
    *options: click.Option,
    reads: Literal["graph", "matrices", "table"] = "graph",
    files: tuple[str, ...] = ("FILE",),
    draws: bool = False,
    changeable: bool = False,
    numbered: bool = False,
    outputs: Sequence[click.Option] = (),
    side_files: Sequence[click.Option] = (),
) -> Callable[[Callable[..., Asked]], Application]:
    """Make a function a subcommand, whose name is the first word of `example`.

    If it is `changeable`, so is its question, and it gets --require, --forbid and --best. Its items are
    pairs, unless they are `numbered`.
    """
    if changeable:
        options = (*options, *_rules(numbered), BEST)
    if reads == "graph":
        options = (*options, *GRAPH_CHOICE)
    return lambda ask: Application(
        example.split()[0], ask, example, options, reads, files, draws, outputs, side_files
    )
