import pytest

from asprinted.checks.checker import check
from asprinted.source.errata import Errata, apply_errata
from asprinted.source.reader import parse_listing


def _report(text, dialect):
    return check(parse_listing(text, dialect=dialect), dialect)


@pytest.fixture(scope="session")
def found():
    """The line, severity and code of each finding. `~` in the text starts a new row."""

    def run(text, dialect="n88"):
        findings = _report(text.replace("~", "\n"), dialect).findings
        return [f"{each.line} {each.severity} {each.code}" for each in findings]

    return run


@pytest.fixture(scope="session")
def repaired():
    """The text after every proposal."""

    def run(text, dialect="n88"):
        text = text.replace("~", "\n")
        entries = [e for each in _report(text, dialect).proposed for e in each.repair.entries]
        return apply_errata(text, Errata("proposals", tuple(entries))).replace("\n", "~")

    return run
