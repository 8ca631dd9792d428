"""The subcommands that take a spreadsheet and give it back with partners added."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from ..._base.text import printable
from ..._errors import InvalidInput
from ..inputs import Inputs
from ..printing.render import as_text, counted, short_table
from . import options
from .application import Answer, Asked, application

if TYPE_CHECKING:
    from ..._formats.sheets.costs import Costs
    from ..._formats.sheets.roster import Columns
    from ..._formats.sheets.sheet import Sheet

_ADDED = ("group", "partner", "distance")
_SHOWN_NAMES, _SHOWN_LENGTH = 12, 60
_XLSX = options.output("--xlsx", "Save the table as a workbook.")
_FORBID_FILE = click.Option(
    ["--forbid-file"],
    multiple=True,
    metavar="FILE",
    help="Pairs to forbid: an earlier output, or two columns of names. It may be repeated.",
)


def _earlier_pairs(
    inputs: Inputs,
    files: Iterable[str],
    title: str | None,
    first: Sequence[Hashable],
    second: Sequence[Hashable],
) -> list[tuple[Hashable, Hashable]]:
    from ..._formats.sheets.rounds import read_pairs
    from ..._formats.text.source import Source

    try:
        sources = (Source.read(file, inputs.encoding) for file in files)
        return [pair for source in sources for pair in read_pairs(source, title, first, second)]
    except InvalidInput as error:  # or else the table would be named as the file at fault
        raise InvalidInput(f"--forbid-file {error}") from None


def _tables(
    sheet: Callable[[], Sheet], added: Callable[[], Mapping[str, Sequence[Any]]]
) -> dict[str, Callable[[str], str | bytes]]:
    from ..._formats.sheets.writing import with_columns

    def content(name: str, *, workbook: bool) -> str | bytes:
        return with_columns(sheet(), added(), name, workbook=workbook)

    return {"csv": partial(content, workbook=False), "xlsx": partial(content, workbook=True)}


def _lists(lists: Mapping[str, Sequence[Hashable]]) -> list[str]:
    lines = []
    for label, names in lists.items():
        shown = ", ".join(printable(name)[:_SHOWN_LENGTH] for name in names[:_SHOWN_NAMES])
        rest = f" and {len(names) - _SHOWN_NAMES} more; --json lists all" * (len(names) > _SHOWN_NAMES)
        lines += [f"{label}: {shown}{rest}"] * bool(names)
    return lines


def _capacity(side: str, holder: str) -> click.Option:
    help = f"The most cells in a {side}, or the {holder} that says it for each. By default 'capacity', or 1."
    return click.Option([f"--{side}-capacity"], metavar="N|NAME", help=help)


@application(
    "assign examples/reviews.csv --maximize --row-capacity 2 --csv assigned.csv",
    options.flag("--maximize", "Find the greatest total."),
    _capacity("row", "column"),
    _capacity("column", "row"),
    options.size("The number of cells: exactly K, the most (the default), or any."),
    click.Option(
        ["--weight-column"], metavar="NAME", help="FILE lists the cells, with their costs in this column."
    ),
    reads="table",
    changeable=True,
    outputs=(_XLSX,),
    side_files=(_FORBID_FILE,),
)
def assign(
    inputs: Inputs,
    *,
    maximize: bool,
    row_capacity: str | None,
    column_capacity: str | None,
    size: Any,
    forbid_file: Sequence[str],
) -> Asked:
    """Assign the rows of a table to its columns at the least cost.

    FILE is a table of costs, in which an empty cell is not allowed; or a list with a row, a column and a cost
    in each line. --csv and --xlsx save that table, with each row's partner and cost added.
    """
    from ..._applications.assignment.question import AssignQuestion
    from ..._applications.assignment.table import CostTable
    from ..._formats.sheets.costs import read_costs
    from ..._formats.text.source import Source

    source = Source.read(inputs.files[0], inputs.encoding)
    costs = read_costs(source, inputs.weight_column, row_capacity, column_capacity)
    table = CostTable(costs.rows, costs.columns, costs.weights, costs.stored, maximize=maximize)
    question = AssignQuestion(
        table, costs.row_capacity, costs.column_capacity, "max" if size is None else size
    )

    def show(result: Any) -> Answer:
        cells = question.cells_of(result.edges).tolist()
        weights = question.weights_of(cells).given
        lone_rows, lone_columns = result._without_cells()
        members = {
            "weight": result.weight,
            "edges": result.edges,
            "unmatched_rows": result.unmatched_rows,
            "unmatched_columns": result.unmatched_columns,
            "no_allowed_partner": {"rows": lone_rows, "columns": lone_columns},
        }
        lists = {
            "unmatched rows": result.unmatched_rows,
            "unmatched columns": result.unmatched_columns,
            "rows with no allowed partner": lone_rows,
            "columns with no allowed partner": lone_columns,
        }
        kind = "maximum" if maximize else "minimum"
        return Answer(
            result,
            f"{kind}-weight assignment of {counted(len(cells), 'cell')}, weight {as_text(result.weight)}",
            members,
            ("row", "column", "cost"),
            [(*edge, weight) for edge, weight in zip(result.edges, weights, strict=True)],
            notes=_lists(lists),
            files=_tables(
                costs.sheet, partial(_partners_and_costs, costs, dict(zip(cells, weights, strict=True)))
            ),
        )

    return Asked(question, show, _earlier_pairs(inputs, forbid_file, costs.title, costs.rows, costs.columns))


def _partners_and_costs(costs: Costs, chosen: Mapping[int, Any]) -> dict[str, Sequence[Any]]:
    from ..._model.weights import total_weight

    by_line: dict[tuple[int | None, int | None], list[int]] = {}
    for cell in chosen:
        row, column = divmod(cell, len(costs.columns))
        by_line.setdefault((row, None), []).append(cell)
        by_line[row, column] = [cell]
    lines = [by_line.get(meaning, []) for meaning in costs.meanings]
    return {
        "partner": [[costs.columns[cell % len(costs.columns)] for cell in cells] for cells in lines],
        "cost": [total_weight(chosen[cell] for cell in cells) if cells else None for cells in lines],
    }


_PAIRS = options.size("The number of pairs: exactly K, or the most (the default).")
_PAIRS.metavar = "K|max"


def _columns(name: str, help: str, *, required: bool = False) -> click.Option:
    return click.Option([name], multiple=True, required=required, metavar="COLUMN,...", help=help)


@application(
    "pair examples/players.csv --id Name --on Elo --different Club --csv round1.csv",
    _columns("--on", "The columns of the distance: numbers, dates or categories.", required=True),
    click.Option(
        ["--id"], metavar="COLUMN", help="The rows' names. By default the first column that can be."
    ),
    click.Option(["--metric"], metavar="NAME", help="By default the gap in one column, or else mahalanobis."),
    click.Option(
        ["--between"],
        metavar="COLUMN[=VALUE]",
        help="Pair across two groups. The first has VALUE, or 1, true or yes; or else is the smaller.",
    ),
    click.Option(
        ["--ratio"],
        type=click.IntRange(min=1),
        metavar="N",
        help="The most partners for a row of the first group.",
    ),
    _columns("--same", "Columns in which partners must agree."),
    _columns("--different", "Columns in which they must differ."),
    click.Option(
        ["--caliper"],
        multiple=True,
        metavar="[COLUMN=]GAP",
        help="The greatest distance, or gap in a column.",
    ),
    click.Option(
        ["--balance"], metavar="COLUMN", help="Give the partners the first group's mix of this column."
    ),
    click.Option(
        ["--quota", "--quotas", "quotas"],
        multiple=True,
        metavar="COLUMN:VALUE=[LEAST-]MOST",
        help="Limit the paired rows of a category.",
    ),
    _PAIRS,
    reads="table",
    draws=True,
    changeable=True,
    outputs=(_XLSX,),
    side_files=(_FORBID_FILE,),
)
def pair(
    inputs: Inputs,
    *,
    forbid_file: Sequence[str],
    metric: str | None,
    ratio: int | None,
    size: Any,
    **rules: Any,
) -> Asked:
    """Pair the rows of a table of people, as closely as the rules allow.

    FILE has a header, and a row for each person. --csv and --xlsx save it, with each row's group, partner and
    distance added. With --between, the balance of the groups is printed, and --plot draws it.
    """
    from ..._applications.pairing.rows import rows_question
    from ..._formats.sheets.roster import read_roster
    from ..._formats.text.source import Source

    if size == "any":
        raise InvalidInput("--size must be a number of pairs, or max")
    roster = read_roster(Source.read(inputs.files[0], inputs.encoding), **rules)
    question = rows_question(
        roster.table, **roster.rules, metric=metric, ratio=ratio or 1, size="max" if size is None else size
    )
    earlier = _earlier_pairs(inputs, forbid_file, roster.title, roster.names, roster.names)
    return Asked(question, partial(_pairing_answer, roster), earlier)


def _pairing_answer(roster: Columns, result: Any) -> Answer:
    number_of = {name: number for number, name in enumerate(roster.names)}
    pairs = [(number_of[u], number_of[v]) for u, v in result.edges]
    lonely = result.unpairable()
    members: dict[str, object] = {
        "weight": result.weight,
        "edges": result.edges,
        "distances": result.distances,
        "unmatched": result.unmatched,
        "no_allowed_partner": lonely,
    }
    notes = _lists({"unmatched": result.unmatched, "with no allowed partner": lonely})
    files = _tables(lambda: roster.sheet, lambda: dict(zip(_ADDED, result._added.values(), strict=True)))
    differences = None
    if (first := result._first) is not None:
        from ..._applications.pairing.balance import mean_differences

        differences = mean_differences(roster.traits, first, pairs)
        header = ("column", "before", "after")
        members["balance"] = [dict(zip(header, row, strict=True)) for row in differences]
        shown = [
            (label, *("-" if x is None else f"{x:+.3f}" for x in values)) for label, *values in differences
        ]
        notes += ["standardised mean differences:", *short_table(header, shown)]
    message = f"{counted(len(pairs), 'pair')}, total distance {result.weight:.10g}"
    rows = [(*edge, f"{distance:.6g}") for edge, distance in zip(result.edges, result.distances, strict=True)]
    files["plot"] = partial(_picture, differences)
    return Answer(result, message, members, ("row", "partner", "distance"), rows, notes=notes, files=files)


def _picture(differences: Any, name: str) -> bytes:
    from ..._plot import render
    from ..._plot.balance import draw_balance

    if differences is None:
        raise InvalidInput("--plot draws the balance of two groups, so it needs --between")
    return render(draw_balance(differences), name)
