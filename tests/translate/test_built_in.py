"""Every listing of the built-in cases, as a script, on every example that runs it."""

import pytest

from asprinted.translate.notes import Topic
from asprinted.verify.case.catalog import builtin_cases
from asprinted.verify.case.inputs import expand
from asprinted.verify.case.reader import load_case
from asprinted.verify.listings.sources import prepare
from asprinted.verify.originals.papers import Papers
from asprinted.verify.originals.stand_in import load_recorded


def check_scripts(pair, name, role, folders):
    case, translations, compared = load_case(builtin_cases()[name]), {}, 0
    for example in case.examples:
        listing = example.listings.get(role)
        if listing is None or example.refused:
            continue
        data = expand(listing.data, example.inputs) or None
        key = listing.file, str(data)
        if key not in translations:
            report = prepare(
                case, role, listing, Papers(folders), load_recorded(case.folder)
            ).report
            translations[key] = pair(report.corrected_text, report.dialect, data=data, cont=True)
            assert not translations[key].translation.has(Topic.KNOT)
        compared += bool(translations[key].agreeing_output(expand(listing.answers, example.inputs)))
    assert compared


@pytest.mark.parametrize("name", sorted(builtin_cases()))
def test_a_companion_prints_the_same_numbers(pair, name):
    check_scripts(pair, name, "companion", [])


@pytest.mark.parametrize("name", ["tag_mortality", "salmon_return"])
def test_an_original_prints_the_same_numbers(pair, name, shared):
    check_scripts(pair, name, "original", [shared / "papers"])
