import re

import pytest

from asprinted.verify.case.catalog import builtin_cases
from asprinted.verify.engine import verify_case
from asprinted.verify.results.evidence import Verdict
from asprinted.verify.results.report import Report
from asprinted.verify.views.table import render


def test_the_papers_that_print_a_listing_come_first():
    assert list(builtin_cases())[:2] == ["tag_mortality", "salmon_return"]


@pytest.mark.parametrize("label", ["n", "fish that die in the period", "a very long label " * 5])
def test_values_stand_under_their_heads(decay, label):
    case = decay.load(more=f'[quantities.deaths]\nlabel = "{label}"')
    rows = render(Report((verify_case(case, port=decay.port),))).splitlines()
    heads = next(row for row in rows if row.endswith("verdict"))
    deaths = next(row for row in rows if "593.43" in row)
    assert heads.split() == ["paper", "original", "port", "verdict"]
    assert deaths.index("agrees") == heads.index("verdict")
    assert label.strip() in deaths or len(label) > 40
    assert max(map(len, rows)) <= 80


@pytest.mark.parametrize(
    ("small", "verdict", "blurred"),
    [
        (0.3, Verdict.REPRODUCED, False),
        (1e-5, Verdict.REPRODUCED, True),
        (2e-8, Verdict.NOT_RUN, True),
    ],
)
def test_agreement_within_a_large_rounding_error_is_not_overstated(decay, small, verdict, blurred):
    listing = decay.listing.replace("N-S(T)", f"(1+{small:G})-1")
    case = decay.load(files={"decay.bas": listing})
    report = verify_case(case, port=lambda **inputs: decay.port(**inputs) | {"deaths": small})
    deaths = next(q for q in report.examples[0].quantities if q.name == "deaths")
    assert (report.ok, deaths.verdict) == (True, verdict)
    assert bool(re.search("own rounding may move", render(Report((report,))))) == blurred
