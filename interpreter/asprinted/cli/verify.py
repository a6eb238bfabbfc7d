"""`asprinted verify`"""

import json
import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Annotated

import typer

from asprinted.errors import InputError
from asprinted.proofread.progress import show_progress
from asprinted.verify import engine
from asprinted.verify.archive.request import Request
from asprinted.verify.case.catalog import find_cases, paper_folders
from asprinted.verify.case.model import Case
from asprinted.verify.case.reader import load_case
from asprinted.verify.input_sheet import write_inputs
from asprinted.verify.originals.papers import Papers
from asprinted.verify.ports.choose import named_port
from asprinted.verify.ports.function import limited_printing
from asprinted.verify.ports.process import tidy_on_signals
from asprinted.verify.results.report import Report, as_json
from asprinted.verify.sweeps.sweep import swept_listings
from asprinted.verify.sweeps.workers import all_cores
from asprinted.verify.views.layout import WIDTH, harmless
from asprinted.verify.views.summary import render_summary
from asprinted.verify.views.table import render


def command(
    cases: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[CASE]...",
            help="Case folders, or names of built-in cases. Default: all the built-in ones.",
            show_default=False,
        ),
    ] = None,
    papers: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Your copies of the papers: text, PDFs or pictures. "
            "Then $ASPRINTED_PAPERS and basic_src/papers/.",
        ),
    ] = None,
    port: Annotated[
        str | None,
        typer.Option(
            metavar="FILE:FUNCTION",
            help="The port to check: FILE.R:FUNCTION, FILE.py:FUNCTION, or a sheet of results.",
        ),
    ] = None,
    command_: Annotated[
        str | None,
        typer.Option(
            "--command", metavar="CMD", help="A port in any language, started for each input."
        ),
    ] = None,
    inputs_sheet: Annotated[
        Path | None,
        typer.Option(
            "--write-inputs",
            metavar="FILE",
            help="Only write the inputs as CSV or xlsx, for a port in a spreadsheet.",
        ),
    ] = None,
    sweep: Annotated[
        int, typer.Option(metavar="N", min=0, help="Also compare on N generated inputs.")
    ] = 0,
    seed: Annotated[int, typer.Option(metavar="S", help="Chooses the sweep's inputs.")] = 0,
    timeout: Annotated[
        float, typer.Option(metavar="S", help="Seconds allowed to one run of a listing or port.")
    ] = engine.TIMEOUT,
    update_recorded: Annotated[
        bool,
        typer.Option(
            "--update-recorded", help="First store the original's numbers in the case folder."
        ),
    ] = False,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write it all as one web page.")
    ] = None,
    record: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a record to compare with later.")
    ] = None,
    against: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Say what has changed since that record.")
    ] = None,
    summary: Annotated[
        bool, typer.Option("--summary", help="Print only the headline figures and the totals.")
    ] = False,
    json_: Annotated[bool, typer.Option("--json", help="Print every value as JSON.")] = False,
) -> None:
    """Compare paper, original listing, companion listing and port.

    The status is 1 if anything differs without a known cause, or from the --against record.

    Example: asprinted verify mycase --port decay.py:port --sweep 1000
    """
    if not 0 < timeout <= 86_400:
        raise InputError("--timeout must be above 0, and at most a day")
    loaded = [load_case(folder) for folder in find_cases(cases or [])]
    named = named_port(port, command_)
    for flag, given in (
        ("--port", port),
        ("--command", command_),
        ("--write-inputs", inputs_sheet),
    ):
        if given and len(loaded) > 1:
            raise InputError(f"{flag} is for one case: name it, as in `verify mycase {flag} ...`")
    archive = Request(loaded, html, record, against)
    library = Papers(paper_folders(papers), _show_page)
    if inputs_sheet:
        if named or archive.wanted or update_recorded or json_:
            raise InputError("--write-inputs checks nothing, so it takes no port and no report")
        write_inputs(
            loaded[0], inputs_sheet, papers=library, sweep=sweep, seed=seed, timeout=timeout
        )
        again = f"--port {inputs_sheet} --sweep {sweep} --seed {seed}"
        typer.echo(f"Wrote {inputs_sheet}. Fill in its results, then verify with {again}", err=True)
        return
    if update_recorded:
        _update(loaded, library, timeout)
    with ExitStack() as stack:
        stack.enter_context(tidy_on_signals())
        executor = stack.enter_context(all_cores()) if sweep else None
        trials = sweep * sum(len(swept_listings(case)) for case in loaded)
        progress = stack.enter_context(_progress_bar(trials))
        stack.enter_context(limited_printing())
        report = Report(
            tuple(
                engine.verify_case(
                    case,
                    papers=library,
                    port=named,
                    sweep=sweep,
                    seed=seed,
                    executor=executor,
                    progress=progress,
                    pictures=archive.wanted,
                    timeout=timeout,
                )
                for case in loaded
            )
        )
    archive.fulfil(report, sweep=sweep, seed=seed, timeout=timeout)
    if json_:
        typer.echo(json.dumps(as_json(report) | archive.json_keys(), ensure_ascii=False))
    else:
        view = render_summary if summary else render
        colour = sys.stdout.isatty() and not os.environ.get("NO_COLOR")
        typer.echo(view(report, _width(), colour=colour) + archive.summary(), nl=False)
    if not (report.ok and archive.stands):
        raise typer.Exit(1)


def _width() -> int:
    """A wide terminal gives the labels more room. A pipe always gets the same text."""
    return (
        min(max(shutil.get_terminal_size().columns, WIDTH), 110) if sys.stdout.isatty() else WIDTH
    )


def _show_page(path: Path, done: int, total: int) -> None:
    if done == 0 and sys.stderr.isatty():
        typer.echo(f"Looking for listings in {harmless(path.name)}", err=True)
    show_progress(done, total)


def _update(cases: list[Case], papers: Papers, timeout: float) -> None:
    for case in cases:
        wrote = engine.update_recorded(case, papers=papers, timeout=timeout)
        what = (
            "recorded the original's numbers" if wrote else "has no listing from a paper to record"
        )
        typer.echo(f"{case.name}: {what}", err=True)


@contextmanager
def _progress_bar(total: int) -> Iterator[Callable[[int], None] | None]:
    if not total or not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Sweeping", total=total)
        yield lambda done: bar.advance(task, done)
