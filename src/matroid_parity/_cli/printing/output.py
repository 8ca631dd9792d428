"""Printing reports and writing their files. Only the first process does so, and it is never killed."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ..._base.files import without_sheet, write_atomically
from ..._base.text import printable
from ..._errors import InvalidInput
from ..processes.report import EXIT_STATUS, Report
from .render import json_line

_FIRST_FAILURE = EXIT_STATUS["invalid"]  # from this status on, there is no answer


def complain(message: str, kind: str = "error") -> None:
    print(f"matroid-parity: {kind}: {printable(message)}", file=sys.stderr, flush=True)


def check_paths(
    inputs: Iterable[str | None], outputs: Iterable[str | None], workbook: str | None = None
) -> None:
    """Refuse outputs that cannot be written or would destroy something, before any work is spent."""
    read, written = ([name for name in names if name is not None] for names in (inputs, outputs))
    if read.count("-") > 1:
        raise InvalidInput("only one file can come from standard input")
    if written.count("-") > 1:
        raise InvalidInput("only one file can go to standard output")
    taken = {_identity(os.fspath(without_sheet(name)[0])): "an input" for name in read if name != "-"}
    for name in written:
        if name == "-":
            continue
        if not name or os.path.isdir(name):
            raise InvalidInput(f"{name or repr(name)}: cannot be written: expected the name of a file")
        if os.path.exists(name) and not os.path.isfile(name):
            continue  # a device or a pipe
        if name == workbook and not name.lower().endswith(".xlsx"):
            raise InvalidInput(f"{name}: the name of a workbook must end in .xlsx")
        is_sheet = name.lower().endswith((".xlsx", ".xlsm", ".xls", ".ods"))
        if is_sheet and name != workbook and _identity(name) not in taken:
            advice = "a spreadsheet opens a .csv file too, and pair and assign have --xlsx"
            complain(f"{name}: despite its name, this will not be a workbook; {advice}", "warning")
        if _identity(name) in taken:
            raise InvalidInput(f"{name}: cannot be written: it is also {taken[_identity(name)]}")
        taken[_identity(name)] = "another output"
        folder = os.path.dirname(os.path.realpath(name))
        if name.endswith(("/", os.sep)) or not os.path.isdir(folder):
            raise InvalidInput(f"{name}: cannot be written: its folder does not exist")
        if not os.access(folder, os.W_OK):
            raise InvalidInput(f"{name}: cannot be written: its folder is read-only")


def _identity(name: str) -> object:
    try:
        status = os.stat(name)
    except OSError:
        return os.path.realpath(name)
    return status.st_dev, status.st_ino


def certificate_names(target: str | None, files: tuple[str, ...]) -> list[str | None]:
    """Where each file's certificate goes. For many files, `target` is a folder, which is made if missing."""
    if target is None or (len(files) == 1 and not os.path.isdir(target)):
        return [target] * len(files)
    if target == "-":
        raise InvalidInput("with many files, --certificate takes a folder, not standard output")
    try:
        Path(target).mkdir(exist_ok=True)
    except OSError as error:
        raise InvalidInput(f"{target}: cannot be a folder for certificates: {error.strerror}") from None
    return [os.path.join(target, f"{_stem(name)}.certificate.json") for name in files]


def _stem(name: str) -> str:
    file, sheet = without_sheet(name)
    stem = "stdin" if name == "-" else Path(str(file).removesuffix(".gz")).stem
    return stem if sheet is None else f"{stem}.{sheet.replace(os.sep, '_')}"


@dataclass(frozen=True)
class Printer:
    as_json: bool

    def deliver(self, report: Report, file: str | None = None) -> int:
        """Write the report's files, print it, and return its exit status."""
        for warning in report.warnings:
            complain(warning, "warning")
        # A file that goes to standard output must be all that is there.
        stream = sys.stderr if "-" in report.outputs else sys.stdout
        try:
            for name, content in report.outputs.items():
                write_atomically(name, content)
        except InvalidInput as error:
            report = Report("invalid", str(error))
        status = EXIT_STATUS[report.status]
        failed = status >= _FIRST_FAILURE and not report.members  # the time limit may leave an answer
        if failed:
            unnamed = file is not None and report.status != "invalid"
            complain(f"{file}: {report.message}" if unnamed else report.message)
        if self.as_json:
            members = {"status": report.status, "weight": None, **report.members, "message": report.message}
            if report.warnings:
                members["warnings"] = report.warnings
            print(json_line(members if file is None else {"file": file, **members}), file=stream, flush=True)
        elif not failed:
            headline = f"{report.status}: {printable(report.message)}"
            print(headline, *report.details, sep="\n", file=stream, flush=True)
        return status
