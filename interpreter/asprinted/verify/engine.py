"""Run every witness of a case on each example, and gather the verdicts."""

import os
from collections import Counter
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np

from asprinted.errors import InputError
from asprinted.verify.case.catalog import paper_folders
from asprinted.verify.case.inputs import plain
from asprinted.verify.case.model import Case, Example, Listing, Picture, Sweep
from asprinted.verify.listings.loops import run_naming_loop
from asprinted.verify.listings.runner import Runner
from asprinted.verify.listings.sources import Prepared, describe_original, prepare
from asprinted.verify.originals import stand_in
from asprinted.verify.originals.papers import Papers
from asprinted.verify.originals.stand_in import Recorded
from asprinted.verify.ports.base import Port
from asprinted.verify.ports.choose import PortName, open_port, run_example
from asprinted.verify.ports.function import PythonPort
from asprinted.verify.results.evidence import Evidence, Verdict
from asprinted.verify.results.report import (
    NOTHING_COMPARED,
    PAPER_ABSENT,
    CaseReport,
    ExampleReport,
    PictureReport,
    RunReport,
    Status,
    sha256_of,
)
from asprinted.verify.results.sweep_report import SweepReport
from asprinted.verify.results.values import Outcome
from asprinted.verify.results.verdicts import judge
from asprinted.verify.sweeps.sweep import run_sweep, swept_listings
from asprinted.verify.sweeps.trials import Trials

TIMEOUT = 20.0
TRANSLATED = (
    "The port was translated from the listing. "
    "Their agreement checks the translation, not the paper's method."
)

_ABSENT = Outcome(RunReport(Status.ABSENT))


def verify_case(
    case: Case,
    *,
    papers: Papers | str | os.PathLike[str] | None = None,
    port: PortName | None = None,
    sweep: int = 0,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Callable[[int], None] | None = None,
    pictures: bool = False,
    timeout: float = TIMEOUT,
) -> CaseReport:
    """Check a case. It writes nothing.

    `papers` is a folder to search first. `port` replaces the one that the case names: a function,
    a text as for `--port`, or a list of a command's words. `sweep` is the number of inputs to draw
    for each sweep and listing; they run on `executor` (default: here), and `progress` is told how
    many more are done. `pictures` also runs the case's pictures. `timeout` is in seconds, for one
    run.
    """
    library = papers if isinstance(papers, Papers) else Papers(paper_folders(papers))
    check = _Check(case, library, timeout, stand_in.load_recorded(case.folder))
    check.find_port(port)
    with closing(check):
        examples = tuple(check.example(example) for example in case.examples)
        sweeps = [
            check.sweep(spec, role, sweep, seed, executor, progress)
            for spec, role in (swept_listings(case) if sweep else ())
        ]
    if sweeps and all(one.skipped for one in sweeps):
        check.problems.append(f"{NOTHING_COMPARED} in any sweep: {sweeps[0].skipped}.")
    if sweep and not case.sweeps:
        check.notes.append("Not swept: the case declares no [[sweeps]].")
    drawn = tuple(check.picture(picture) for picture in (case.pictures if pictures else ()))
    report = CaseReport(
        case.name,
        case.title,
        case.citations,
        case.assumptions,
        case.misprints,
        tuple(p.report for p in check.prepared.values() if p.report.role != "picture"),
        check.port.report if check.port else None,
        examples,
        tuple(sweeps),
        drawn,
        tuple(dict.fromkeys(check.problems)),
        tuple(dict.fromkeys(check.notes)),
    )
    return _with_caveats(report)


def _with_caveats(report: CaseReport) -> CaseReport:
    """Fail a case that compared nothing, and say what a translated port can show."""
    if report.port and report.port.translated:
        report = replace(report, notes=(*report.notes, TRANSLATED))
    compared = replace(report, misprints=()).counts.keys() - {Evidence.NOT_RUN}
    if compared:
        return report
    if any(quantity.blur for example in report.examples for quantity in example.quantities):
        cause = "the listing's rounding leaves no digit of these results"
    elif report.paper_absent:
        cause = "the original did not run"
    else:
        cause = "add a port, or the paper's figures"
    return replace(report, problems=(f"{NOTHING_COMPARED}: {cause}.",))


def update_recorded(case: Case, *, papers: Papers | None = None, timeout: float = TIMEOUT) -> bool:
    """Run the listing from the paper and store its numbers in the case. False if it has none."""
    try:
        earlier = stand_in.load_recorded(case.folder)
    except InputError:
        earlier = None  # A damaged file is replaced.
    check = _Check(case, papers or Papers(paper_folders()), timeout, earlier)
    runs, listings = {}, []
    for example in case.examples:
        listing = example.listings.get("original")
        if listing is None or listing.file:
            continue
        prepared, runner = check.listing("original", listing), check.runner("original", listing)
        if runner is None:
            raise InputError(f"{case.name}: nothing recorded. {prepared.damage or PAPER_ABSENT}")
        outcome = runner.run(example.inputs)
        problems = [*_run_problems(example, {"original": outcome}), *outcome.unread.values()]
        if problems:
            raise InputError(f"{case.name}: nothing recorded: {example.name}: {problems[0]}")
        outcome = _measured(runner, example, outcome)
        runs[example.name] = (stand_in.setup_sha256(example, prepared.report.errata), outcome)
        listings.append(listing)
    if listings:
        recorded = describe_original(case, listings[-1], prepared, earlier)
        stand_in.save_recorded(case.folder, replace(recorded, runs=runs))
    return bool(listings)


def _measured(runner: Runner, example: Example, outcome: Outcome) -> Outcome:
    """`outcome` with the listing's rounding error, for the quantities that state no tolerance."""
    open_ = {q.name for q in example.quantities if not q.tolerance} & outcome.values.keys()
    if not open_:
        return outcome
    noisy = [outcome, *runner.with_noise(example.inputs, outcome)][-1].values
    return replace(outcome, values={**outcome.values, **{name: noisy[name] for name in open_}})


def _run_problems(example: Example, outcomes: Mapping[str, Outcome]) -> list[str]:
    problems = []
    for witness, outcome in outcomes.items():
        status = outcome.run.status
        if status in (Status.RAN, Status.RECORDED):
            if example.refused:
                problems.append(f"the {witness} should have refused these inputs")
        elif status != Status.ABSENT and not (status == Status.REFUSED and example.refused):
            problems.append(f"the {witness} gave no result: {outcome.run.detail}")
    return problems


def _changed(now: Outcome, then: Outcome) -> list[str]:
    return [
        name
        for name, value in now.values.items()
        if name not in then.values or not np.array_equal(value.numbers, then.values[name].numbers)
    ]


class _Check:
    """One verification: the witnesses that were found, and what is to be said of them."""

    def __init__(self, case: Case, papers: Papers, timeout: float, recorded: Recorded | None):
        self.case, self.papers, self.timeout = case, papers, timeout
        self.recorded = recorded
        self.prepared: dict[tuple[object, ...], Prepared] = {}
        self.port: Port | None = None
        self.problems: list[str] = []
        self.notes: list[str] = []
        self.timeouts: Counter[str] = Counter()

    def find_port(self, given: PortName | None) -> None:
        if given:
            self.port = open_port(given, self.timeout)
        elif self.case.port:
            try:
                self.port = PythonPort(self.case.port, self.timeout)  # Only a registered name.
            except InputError as error:
                self.problems.append(str(error))
        else:
            self.notes.append("No port was run: name one with --port or --command.")

    def close(self) -> None:
        if self.port:
            self.notes += self.port.notes()
            self.port.close()

    def listing(self, role: str, listing: Listing) -> Prepared:
        text = (listing.file, listing.sha256, listing.encoding, listing.errata)
        key = (role, listing.dialect, *text)
        if key not in self.prepared:
            found = self.prepared[key] = prepare(
                self.case, role, listing, self.papers, self.recorded
            )
            if found.damage:
                self.problems.append(found.damage)
            elif found.note:
                self.notes.append(found.note)
            elif found.source is None:
                self.notes.append(PAPER_ABSENT)
                self.notes += [f"Skipped: {why}" for why in self.papers.skipped[:3]]
        return self.prepared[key]

    def runner(self, role: str, listing: Listing) -> Runner | None:
        source = self.listing(role, listing).source
        return Runner(source, listing, self.timeout) if source else None

    def _with_record(self, example: Example, outcome: Outcome) -> Outcome:
        """Compare the original with its recorded numbers, or let those stand in for it."""
        listing = example.listings["original"]
        if self.recorded is None or listing.file:
            return outcome
        setup, then = self.recorded.runs.get(example.name, ("", _ABSENT))
        fits = then.run.status == Status.REFUSED or then.values.keys() == listing.read.keys()
        errata = self.listing("original", listing).report.errata
        if setup != stand_in.setup_sha256(example, errata) or not fits:
            self.problems.append(
                f"{stand_in.FILE} is out of date for {example.name!r}: the inputs, the errata or "
                f"the readings have changed; {stand_in.REMEDY}"
            )
        elif outcome is _ABSENT:
            return then
        elif changed := _changed(outcome, then):
            self.problems.append(
                f"in {example.name!r} the original no longer gives the numbers in {stand_in.FILE} "
                f"for {', '.join(changed)}; if that is right, {stand_in.REMEDY}"
            )
        return outcome

    def _attempt(self, witness: str, run: Callable[[], Outcome]) -> Outcome:
        """Run a witness, unless it has twice kept the check waiting for the whole timeout."""
        if self.timeouts[witness] >= 2:
            return Outcome(RunReport(Status.TIMED_OUT, "not tried, for it has timed out twice"))
        outcome = run()
        self.timeouts[witness] += outcome.run.status == Status.TIMED_OUT
        return outcome

    def _run_port(self, example: Example, listings: Mapping[str, Outcome]) -> Outcome:
        if self.port is None:
            return _ABSENT
        share = self.port.share_of(example)
        if share is None:
            self.notes.append(f"The translated port has no part in the example {example.name!r}.")
            return _ABSENT
        return self._attempt("port", partial(run_example, self.port, share, listings))

    def example(self, example: Example) -> ExampleReport:
        runners = {role: self.runner(role, listing) for role, listing in example.listings.items()}
        outcomes = dict.fromkeys(runners, _ABSENT)
        for role, runner in runners.items():
            if runner:
                run = partial(run_naming_loop, runner, example.inputs)
                outcomes[role] = self._attempt(role, run)
        amended = False
        if "original" in outcomes:
            outcomes["original"] = self._with_record(example, outcomes["original"])
            original = self.listing("original", example.listings["original"])
            amended = bool(original.source and original.report.errata)
        if example.uses_port:
            outcomes["port"] = self._run_port(example, outcomes)
        quantities = () if example.refused else example.quantities
        verdicts = [judge(q, example, outcomes, errata=amended) for q in quantities]
        if any(q.verdict == Verdict.DIFFERS and not q.tolerance for q in verdicts):
            # Reruns are only worth their time once something fails to agree without them.
            outcomes |= {w: _measured(r, example, outcomes[w]) for w, r in runners.items() if r}
            verdicts = [judge(q, example, outcomes, errata=amended) for q in quantities]
        inputs = plain(example.inputs)
        return ExampleReport(
            example.name,
            example.title,
            inputs,
            sha256_of(inputs),
            {witness: outcome.run for witness, outcome in outcomes.items()},
            tuple(verdicts),
            tuple(_run_problems(example, outcomes)),
            example.refused,
        )

    def sweep(
        self,
        sweep: Sweep,
        role: str,
        count: int,
        seed: int,
        executor: Executor | None,
        progress: Callable[[int], None] | None,
    ) -> SweepReport:
        runner = self.runner(role, sweep.base.listings[role])
        share = self.port.share_of(sweep.base) if self.port else None
        if runner and self.port and share:
            trials = Trials(replace(sweep, base=share), role, runner, seed)
            return run_sweep(trials, self.port, count, executor, progress)
        if progress:
            progress(count)
        skipped = "the translated port has no part in it"
        if not runner:
            skipped = "the paper is absent"
        elif not self.port:
            skipped = "there is no port"
        return SweepReport(sweep.base.name, role, seed, skipped=skipped)

    def picture(self, picture: Picture) -> PictureReport:
        listing = self.listing("picture", picture.listing).report
        runner = self.runner("picture", picture.listing)
        result, run = runner.execute(picture.inputs) if runner else (None, _ABSENT.run)
        if run.status != Status.RAN:
            self.problems.append(f"the picture {listing.file} gave no result: {run.detail}")
        png = result.screen_png() if result else b""
        return PictureReport(picture.title, listing.file, listing.corrected_sha256, run.screen, png)
