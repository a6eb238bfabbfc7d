"""The pytest plugin. `docs/reference/pytest.md` describes it.

pytest imports this in every project, so it imports the rest only once a test needs it:
`fixtures` has the fixture's work, and `collection` turns a case folder into tests.
"""

import re
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from asprinted.verify.plugin.fixtures import ListingRegression

# Other tools have files called case.toml too. Two of these signs make it ours, so that a case
# which lacks one still fails instead of being passed over.
_SIGNS = (rb"format\s*=\s*\d", rb"\[\s*(original|companion)\s*[].]", rb"\[\[\s*examples\s*\]\]")
_SNIFFED_BYTES = 2**20


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("asprinted_ports", "lines of CASE_FOLDER = PORT, as for --port", type="linelist")
    parser.addini("asprinted_commands", "lines of CASE_FOLDER = COMMAND", type="linelist")
    parser.addini("asprinted_sweep", "generated inputs for each sweep of a case", default="0")


def _is_case(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            start = file.read(_SNIFFED_BYTES).replace(b"\0", b"")  # It may be UTF-16.
    except OSError:
        return False
    return sum(bool(re.search(sign, start)) for sign in _SIGNS) > 1


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.name != "case.toml":
        return None
    if not (parent.session.isinitpath(file_path) or _is_case(file_path)):
        return None
    from asprinted.verify.plugin.collection import CaseFile

    return CaseFile.from_parent(parent, path=file_path)


@pytest.fixture
def listing_regression(request: pytest.FixtureRequest) -> "ListingRegression":
    """Run a BASIC listing, hold it to a stored baseline, and compare a port with it."""
    try:
        files = request.getfixturevalue("file_regression")
    except pytest.FixtureLookupError:
        files = None
    if files is None:
        message = "listing_regression needs pytest-regressions: pip install pytest-regressions"
        pytest.fail(message, pytrace=False)
    from asprinted.verify.plugin.fixtures import ListingRegression

    return ListingRegression(request, files)
