"""A report as one HTML page that needs no other file, no network and no script."""

import base64
import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from asprinted.verify.archive import diffs, rows
from asprinted.verify.archive.changes import Change, conclusion
from asprinted.verify.archive.font import japanese_font
from asprinted.verify.archive.plots import witness_plots
from asprinted.verify.archive.record import path_scrubber
from asprinted.verify.archive.schema import Record
from asprinted.verify.case.model import Case
from asprinted.verify.results.evidence import Evidence
from asprinted.verify.results.report import CaseReport, Report
from asprinted.verify.results.verdicts import describe_mismatch
from asprinted.verify.views.rows import calibration, describe_blur, describe_limit, wording
from asprinted.verify.views.sweeps import sweep_counts, sweep_remarks, sweep_wording
from asprinted.verify.views.totals import last_line

_TONES = {
    Evidence.REPRODUCED: "good",
    Evidence.CALIBRATED: "weak",
    Evidence.AGREES: "weak",
    Evidence.KNOWN: "known",
    Evidence.OPEN: "known",
    Evidence.DIFFERS: "bad",
    Evidence.NOT_RUN: "none",
}
_SCREEN_CHARACTERS = 40_000
_VALUE_CHARACTERS = 600
# Control codes, and the marks that would reorder the page's text.
_UNSAFE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def _data_uri(content: bytes, kind: str) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _value(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _VALUE_CHARACTERS else text[:_VALUE_CHARACTERS] + " …"


def _screen(text: str) -> str:
    """Results tend to come last, so a long screen keeps both its ends."""
    if (extra := len(text) - _SCREEN_CHARACTERS) <= 0:
        return text
    half = _SCREEN_CHARACTERS // 2
    return f"{text[:half]}\n[{extra:,} characters left out]\n{text[-half:]}"


def _failures(case: CaseReport) -> Iterator[tuple[str, str, str]]:
    """Each failure's anchor within the case, its place and its words."""
    yield from (("", "", problem) for problem in case.problems)
    for at, example in enumerate(case.examples, 1):
        messages = [describe_mismatch(q.name, m) for q in example.quantities for m in q.mismatches]
        yield from ((f"-{at}", example.name, text) for text in (*example.problems, *messages))
    for sweep in case.sweeps:
        texts = (remark.text for remark in sweep_remarks(sweep) if remark.fails)
        yield from (("-sweeps", f"sweep {sweep.name}", text) for text in texts)


def render_page(
    cases: Sequence[Case], report: Report, record: Record, changes: Sequence[Change] | None
) -> str:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "tone": _TONES.get,
        "data_uri": _data_uri,
        "value": _value,
        "screen": _screen,
        "limit": describe_limit,
        "thousands": "{:,}".format,
    }
    environment.globals |= {
        "columns": rows.columns,
        "block_of": rows.block,
        "corrections": diffs.corrections,
        "describe_blur": describe_blur,
        "describe_mismatch": describe_mismatch,
        "calibration": calibration,
        "wording": wording,
        "sweep_counts": sweep_counts,
        "sweep_remarks": sweep_remarks,
        "sweep_wording": sweep_wording,
        "Evidence": Evidence,
    }
    parts = [
        {
            "id": f"case{at}",
            "case": found,
            "failures": list(_failures(found)),
            "plots": witness_plots(found),
            "scrub": path_scrubber(case, found),
        }
        for at, (case, found) in enumerate(zip(cases, report.cases, strict=True), 1)
    ]
    page = environment.get_template("page.html").render(
        parts=parts,
        passed=report.ok,
        outcome=last_line(report, "The failures are listed below."),
        record=record.data(),
        changes=changes,
        conclusion=conclusion(changes or ()),
    )
    if font := japanese_font(page):
        face = f"@font-face {{ font-family: Kana; src: url({_data_uri(font, 'font/woff')}); }}"
        page = page.replace("</style>", f"{face}\n</style>", 1)
    return _UNSAFE.sub("\ufffd", page)
