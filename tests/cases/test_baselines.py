"""Every built-in case passes, and its screens and numbers stay as they were."""

from functools import cache

import pandas
import pytest
from rich.cells import cell_len

from asprinted.verify.case.catalog import builtin_cases
from asprinted.verify.case.reader import load_case
from asprinted.verify.engine import verify_case
from asprinted.verify.originals.papers import Papers
from asprinted.verify.results.evidence import Verdict
from asprinted.verify.results.report import Report, Status
from asprinted.verify.views.summary import render_summary
from asprinted.verify.views.table import render

CASES = list(builtin_cases())
WITH_ORIGINALS = ["salmon_return", "tag_mortality"]


@cache
def verified(name, *folders):
    return verify_case(load_case(builtin_cases()[name]), papers=Papers(folders))


def numbers(report, witness):
    rows = {
        f"{example.name}/{quantity.name}/{index}": number
        for example in report.examples
        for quantity in example.quantities
        if witness in quantity.values
        for index, number in enumerate(quantity.values[witness].numbers, 1)
    }
    return pandas.DataFrame({"quantity": list(rows), "value": list(rows.values())})


def verdicts(report):
    return {quantity.verdict for example in report.examples for quantity in example.quantities}


def test_all_five_papers_have_a_case():
    assert set(CASES) >= {"biwa_matrix", "catch_equation", "length_cohort", *WITH_ORIGINALS}


@pytest.mark.parametrize("name", CASES)
def test_a_case_passes_without_its_paper(name):
    assert verified(name).ok
    assert verdicts(verified(name)) <= {Verdict.REPRODUCED, Verdict.KNOWN}


def test_the_table_fits_80_columns():
    table = render(Report(tuple(verified(name) for name in CASES)))
    assert max(map(cell_len, table.splitlines())) <= 80


@pytest.mark.parametrize("name", CASES)
def test_companion_screens(name, file_regression):
    runs = {e.name: e.runs["companion"] for e in verified(name).examples if "companion" in e.runs}
    text = "".join(f"=== {example} ===\n{run.screen}" for example, run in runs.items())
    file_regression.check(text, basename=f"{name}_screen", encoding="utf-8")


@pytest.mark.parametrize("name", CASES)
def test_port_numbers(name, dataframe_regression):
    # Loose enough for another platform's libm and for where an optimiser stops.
    tolerance = {"rtol": 1e-6, "atol": 1e-12}
    frame = numbers(verified(name), "port")
    dataframe_regression.check(frame, basename=f"{name}_port", default_tolerance=tolerance)


@pytest.mark.parametrize("name", WITH_ORIGINALS)
def test_original_numbers(name, shared, dataframe_regression):
    report = verified(name, shared / "papers")
    assert report.ok
    assert Verdict.AFTER_ERRATA in verdicts(report)
    assert report.examples[0].runs["original"].status == Status.RAN
    frame, exact = numbers(report, "original"), {"rtol": 1e-13, "atol": 0}
    dataframe_regression.check(frame, basename=f"{name}_original", default_tolerance=exact)


def test_kitada_prints_the_figures_of_the_paper(shared):
    pooled, daily = verified("tag_mortality", shared / "papers").examples[:2]
    figures = "80.9614 19.52 15.25 11.91 9.30 0.000822 0.011529 0.012351"
    assert set(figures.split()) <= set(pooled.runs["original"].screen.split())
    assert {"0.000829", "0.011326", "0.012155"} <= set(daily.runs["original"].screen.split())


def test_only_printed_figures_that_were_not_fitted_are_reproduced():
    reproduced = {
        (name, example.name)
        for name in CASES
        for example in verified(name).examples
        for quantity in example.quantities
        if quantity.evidence == "reproduced"
    }
    assert {example for name, example in reproduced if name != "catch_equation"} == {
        *("pooled", "daily", "raw", "simple", "abalone line", "abalone summary")
    }
    assert verified("biwa_matrix").counts.keys() == {"agrees", "differs (known)"}


def test_the_summary_has_the_headline_figures_and_admits_the_rest():
    summary = render_summary(Report(tuple(verified(name) for name in CASES)))
    assert len(summary.splitlines()) <= 80
    assert {"80.9614", "0.000822", "0.011326", "-3331"} <= set(summary.split())
    assert summary.endswith("2 originals did not run and 4 differences are open.\n")
