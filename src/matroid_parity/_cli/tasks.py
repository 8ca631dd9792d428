"""The work behind each subcommand. A task runs in a child process, and returns the files to be written."""

from __future__ import annotations

import shlex
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

import matroid_parity as mp

from .._base.control import Control
from .._base.files import display_name, read_text
from .._base.readings import current_names
from .._errors import Infeasible, InvalidInput, TimeLimit
from .catalogue import APPLICATIONS
from .inputs import Inputs
from .printing.render import as_text, counted, csv_text, short_list, short_table, with_names
from .processes.report import Report
from .processes.workers import process_pool
from .subcommands.application import Answer, Application
from .subcommands.options import GRAPH_CHOICE

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from .._applications.shared.result import Origin
    from .._json.application import Transcript

_SHOWN_WORDS = 20  # of the question that a certificate answers


@dataclass(frozen=True)
class Solve:
    inputs: Inputs
    field: str | None
    maximize: bool
    size: Any  # None for a base, a count, "max" or "any"
    require: list[int]
    forbid: list[int]
    certificate: str | None
    jobs: int = 1  # with `scheduler`, where the primes of a problem over Q go
    scheduler: str | None = None
    best: int | None = None
    method: Literal["auto", "parity"] = "auto"

    def __call__(self, control: Control) -> Report:
        with _naming_a_file(self.inputs):
            problem = self.inputs.problem(self.field)
        answer: mp.Solution | Infeasible
        with self._executor(problem) as executor, _naming_a_file(self.inputs):
            try:
                answer = self._solve(
                    problem, executor=executor, time_limit=control.remaining(), progress=control.progress
                )
            except Infeasible as error:
                answer = error
        assert answer.certificate is not None
        report = _parity_report(problem, answer.certificate)
        if isinstance(answer, Infeasible):
            report = replace(report, message=str(answer))
        elif self.best is not None:
            return self._with_the_next_best(report, problem, answer, self.best, control)
        if self.certificate is not None:
            report.outputs[self.certificate] = _certificate_text(answer, self.certificate)
        return report

    def _with_the_next_best(
        self, report: Report, problem: mp.Problem, solution: mp.Solution, count: int, control: Control
    ) -> Report:
        from .._applications.changes.parity import ParityQuestion
        from .._json.strict import dump_json
        from .changes import best_few, transcript_of, with_alternatives

        question = ParityQuestion(problem, solution.certificate.objective, self.method)
        best = question.answer(question.ruled(question.pose(control)), solution, control)
        ranked = best_few(question, best, count, control)
        if self.certificate is not None:
            document = transcript_of(ranked, "solve", [f"--best={count}"]).document()
            report.outputs[self.certificate] = dump_json(document, self.certificate)
        return with_alternatives(report, ranked)

    def _solve(self, problem: mp.Problem, **keywords: Any) -> mp.Solution:
        keywords.update(require=self.require, forbid=self.forbid, method=self.method)
        if self.size is None:
            find_base = mp.max_weight_parity_base if self.maximize else mp.min_weight_parity_base
            return find_base(problem, **keywords)
        find_set = mp.max_weight_parity_set if self.maximize else mp.min_weight_parity_set
        return find_set(problem, None if self.size == "any" else self.size, **keywords)

    @contextmanager
    def _executor(self, problem: mp.Problem) -> Iterator[Executor | None]:
        if self.scheduler is not None:
            from .processes.cluster import ClusterExecutor, connect

            with connect(self.scheduler) as client:
                yield ClusterExecutor(client)
        elif self.jobs > 1 and problem.field.is_rational:
            with process_pool(self.jobs) as pool:
                yield pool
        else:
            yield None


@dataclass(frozen=True)
class Apply:
    command: str
    inputs: Inputs
    options: Mapping[str, Any]
    outputs: Mapping[str, str]  # the name of a file for any of certificate, save_problem, csv, plot and pace

    def __call__(self, control: Control) -> Report:
        def settle(question: Any) -> Any:
            result = question.solve(control)
            if (count := self.options.get("best")) is None:
                return result
            from .changes import best_few

            return best_few(question, result, count, control)

        options = dict(self.options)
        answer = _answer(APPLICATIONS[self.command], self.inputs, options, settle)
        report = _application_report(answer)
        saving = Control(None, control.progress)  # an answer in hand is saved, even if the time is up
        for kind, name in self.outputs.items():
            saving.report(f"writing {name}", 0, 0)
            if (content := self._content(kind, answer, options)) is not None:
                report.outputs[name] = content
        return report

    def _content(
        self, kind: str, answer: Answer | Infeasible, options: Mapping[str, Any]
    ) -> str | bytes | None:
        from .._json.problem import format_problem
        from .._json.strict import dump_json
        from .._plot import render

        solved = answer if isinstance(answer, Infeasible) else answer.result
        if kind == "certificate":
            if "save_problem" in self.outputs:
                return _certificate_text(solved, self.outputs[kind])
            return dump_json(self._transcript(answer, options).document(), self.outputs[kind])
        if kind == "save_problem":
            assert solved.problem is not None
            return format_problem(solved.problem)
        if isinstance(answer, Infeasible):
            return None
        if kind in answer.files:
            return answer.files[kind](self.outputs[kind])
        if kind == "csv":
            return csv_text(answer.header, answer.rows)
        if kind == "pace":
            return mp.format_pace_answer(answer.result)
        title = answer.message[0].upper() + answer.message[1:].partition(";")[0]
        graph = answer.graph() if callable(answer.graph) else answer.graph
        return render(mp.plot(graph, answer.result, title=title), self.outputs[kind])

    def _transcript(self, answer: Answer | Infeasible, options: Mapping[str, Any]) -> Transcript:
        from .._json.application import Transcript

        arguments = APPLICATIONS[self.command].arguments(options)
        if isinstance(answer, Answer) and answer.ranked is not None:
            from .changes import transcript_of

            return transcript_of(answer.ranked, self.command, arguments)
        solved: Any = answer if isinstance(answer, Infeasible) else answer.result
        origin: Origin = solved.problem._origin
        return Transcript(self.command, arguments, [origin.certificate], origin.question.witness())


@dataclass(frozen=True)
class Verify:
    inputs: Inputs
    field: str | None
    certificate: str

    def __call__(self, control: Control) -> Report:
        from .._json.application import is_transcript, parse_transcript
        from .._json.strict import load_json

        name = display_name(self.certificate)
        document = load_json(read_text(self.certificate), name)
        if not is_transcript(document):
            report = self._parity(document, name, control)
        elif (transcript := parse_transcript(document, name)).command == "solve" and transcript.witness:
            report = self._ranked_lines(transcript, control)
        else:
            report = self._application(transcript, name, control)
        members = {**report.members, "claim": report.status}
        return replace(report, status="verified", members=members)

    def _parity(self, document: Any, name: str, control: Control) -> Report:
        from .._json.certificate import parse_certificate

        certificate = parse_certificate(document, name)
        problem = self._problem()
        control.report("verifying", 0, 0)
        try:
            mp.verify(problem, certificate, time_limit=control.remaining())
        except mp.InvalidCertificate as error:
            hint = "; give --field if that field was meant" * (certificate.field != problem.field.name)
            raise mp.InvalidCertificate(f"{error}{hint}") from None
        return _parity_report(problem, certificate)

    def _ranked_lines(self, transcript: Transcript, control: Control) -> Report:
        from .._applications.changes.parity import ParityQuestion
        from .changes import confirmed, with_alternatives

        if not transcript.certificates:
            raise mp.InvalidCertificate("objective: the proofs are missing")
        problem, first = self._problem(), transcript.certificates[0]
        ranked = confirmed(ParityQuestion(problem, first.objective), transcript, control)
        return with_alternatives(_parity_report(problem, first), ranked)

    def _problem(self) -> mp.Problem:
        self._check_inputs("solve", 1, nodes=False, weights=True)
        with _naming_a_file(self.inputs):
            return self.inputs.problem(self.field)

    def _application(self, transcript: Transcript, name: str, control: Control) -> Report:
        application = APPLICATIONS.get(transcript.command)
        if application is None:
            raise InvalidInput(f'{name}: "command" is {transcript.command[:40]!r}, which is no application')
        try:
            options = application.parse(transcript.arguments)
        except InvalidInput as error:
            raise InvalidInput(f'{name}: "arguments": {error}') from None
        if self.field is not None:
            if "field" not in options:
                raise InvalidInput(
                    f"{name}: this certificate is from {application.name}, which has no --field"
                )
            options["field"] = self.field
        reads, count = application.reads, len(application.files)
        self._check_inputs(application.name, count, nodes=reads == "graph", weights=reads == "matrices")

        def confirm(question: Any) -> Any:
            if transcript.version < 3 and (options.get("best") or getattr(question, "rules", None)):
                cause = f"version {transcript.version} has no --require, --forbid or --best"
                raise mp.InvalidCertificate(f"objective: {cause}")
            question, proofs = question.as_of(transcript.version), transcript.certificates
            try:
                if (
                    options.get("best")
                    and isinstance(transcript.witness, dict)
                    and "ranking" in transcript.witness
                ):
                    from .changes import confirmed

                    return confirmed(question, transcript, control)
                return question.recall(transcript.witness).confirm(proofs, control)
            except mp.InvalidCertificate as error:
                hint = "check that the files, and the options for reading them, are those that were solved"
                raise mp.InvalidCertificate(f"{error}; {hint}") from None

        options |= {str(option.name): () for option in application.side_files}
        inputs = replace(self.inputs, version=transcript.version)
        report = _application_report(_answer(application, inputs, options, confirm))
        words = [application.name, *application.arguments(options)]
        members = {**report.members, "question": shlex.join(words)}
        more = f" and {len(words) - _SHOWN_WORDS} more options" * (len(words) > _SHOWN_WORDS)
        return replace(
            report, message=f"{shlex.join(words[:_SHOWN_WORDS])}{more}: {report.message}", members=members
        )

    def _check_inputs(self, command: str, files: int, *, nodes: bool, weights: bool) -> None:
        start = f"{display_name(self.certificate)}: this certificate is from {command}, which"
        if len(self.inputs.files) != files:
            raise InvalidInput(f"{start} reads {counted(files, 'file')}, not {len(self.inputs.files)}")
        if self.inputs.nodes is not None and not nodes:
            raise InvalidInput(f"{start} has no --nodes")
        if self.inputs.weights is not None and not weights:
            raise InvalidInput(f"{start} has no --weights")


def _answer(
    application: Application,
    inputs: Inputs,
    options: dict[str, Any],
    settle: Callable[[Any], Any],
) -> Answer | Infeasible:
    """`settle` turns the question into its result, or `Ranked`. The `options` gain a side file's rules."""
    own = {name: value for name, value in options.items() if name not in ("require", "forbid", "best")}
    choice = {name: own.pop(name) for name in (str(o.name) for o in GRAPH_CHOICE) if name in own}
    try:
        with _naming_a_file(inputs):
            asked = application.ask(replace(inputs, **choice), **own)
            if not (asked.forbid or any(map(options.get, ("require", "forbid", "best")))):
                return asked.show(settle(asked.question))
            from .changes import changed_answer

            return changed_answer(asked, options, settle)
    except Infeasible as error:
        return error
    except TimeLimit as error:
        if error.best is None:
            raise
        answer = asked.show(error.best)
        return replace(answer, status="time-limit", message=f"the best so far is a {answer.message}")


@contextmanager
def _naming_a_file(inputs: Inputs) -> Iterator[None]:
    """The readers name the file at fault, but the solvers do not know where their input came from."""
    try:
        yield
    except InvalidInput as error:
        starts = [f"{display_name(name)}{mark}" for name in inputs.names() for mark in ":,"]
        if str(error).startswith((*starts, "--", "field:", "group:")):
            raise
        raise InvalidInput(f"{' and '.join(map(display_name, inputs.names()))}: {error}") from None


def _application_report(answer: Answer | Infeasible) -> Report:
    if isinstance(answer, Infeasible):
        return Report("infeasible", str(answer))
    rows, names = with_names(answer.header, answer.rows, current_names())
    members = answer.members | ({"names": names} if names else {})
    report = Report(
        answer.status, answer.message, members, (*short_table(answer.header, rows), *answer.notes)
    )
    if answer.ranked is None:
        return report
    from .changes import with_alternatives

    return with_alternatives(report, answer.ranked)


def _parity_report(problem: mp.Problem, certificate: mp.Certificate) -> Report:
    objective, lines = certificate.objective, certificate.lines
    members: dict[str, object] = {"lines": lines, "field": certificate.field, "objective": str(objective)}
    if lines is None:
        return Report("infeasible", f"there is no {objective._sought()} over {certificate.field}", members)
    members["weight"] = weight = problem._total(lines)
    message = f"{objective} over {certificate.field}, weight {as_text(weight)}"
    return Report("optimal", message, members, (short_list("lines", lines),))


def _certificate_text(answer: object, name: str) -> str:
    from .._json.certificate import certificate_document
    from .._json.strict import dump_json

    return dump_json(certificate_document(answer), name)
