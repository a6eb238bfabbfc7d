"""Each row says what stands behind it, and the last line admits what is lacking."""

import json
from dataclasses import replace

import pytest
from rich.cells import cell_len

from asprinted.verify.engine import verify_case
from asprinted.verify.results.report import Report, as_json
from asprinted.verify.views.summary import render_summary
from asprinted.verify.views.table import render

NO_FIGURE = ("paper.survivors", "# ")
FITTED = 'calibrated = "Z was recovered from Table 1."'
FIGURE = 'paper.survivors = { value = ["740.8", "548.8", "406.6"], place = "Table 1" }'
DIFFERENCE = """
[[examples.differences]]
quantity = "survivors"
at = [2]
printed = ["584.8"]
computed = ["548.8"]
cause = "Unknown."
"""


def evidence(report):
    """Of each example's first quantity, as JSON has it."""
    examples = json.loads(json.dumps(as_json(report)))["examples"]
    return [(e["quantities"][0]["verdict"], e["quantities"][0]["evidence"]) for e in examples]


def last_line(*reports):
    return render(Report(reports)).splitlines()[-1]


@pytest.mark.parametrize(
    ("edits", "more", "word"),
    [
        ([], "", "reproduced"),
        ([], FITTED, "calibrated"),
        ([('"Table 1" }', f'"Table 1", {FITTED} }}')], "", "calibrated"),
        ([NO_FIGURE], "", "agrees"),
        ([NO_FIGURE], FITTED, "agrees"),
        ([NO_FIGURE], 'paper.deaths = { at_most = "600", place = "Text" }', "reproduced"),
    ],
)
def test_the_evidence_changes_and_the_verdict_does_not(decay, edits, more, word):
    report = verify_case(decay.load(*edits, more=more), port=decay.port)
    assert evidence(report) == [("reproduced", word)]
    assert ("Calibrated: Z was recovered" in render(Report((report,)))) == (word == "calibrated")


def test_an_identity_is_no_printed_figure(decay):
    def port(**inputs):
        results = decay.port(**inputs)
        return results | {"lost": results["deaths"]}

    case = decay.load(NO_FIGURE, more='paper.deaths = { equals = "lost", place = "(2)" }')
    report = verify_case(case, port=port)
    assert evidence(report) == [("reproduced", "agrees")]
    assert last_line(report) == "Passed, but no printed figure was reproduced."


def test_recovered_inputs_are_inherited_as_such(decay):
    two, three = (f'\n[[examples]]\nname = "{n}"\nlike = "one"\n{FIGURE}\n' for n in (2, 3))
    more = FITTED + two + three + "calibrated = false"
    words = [word for _, word in evidence(verify_case(decay.load(more=more)))]
    assert words == ["calibrated", "calibrated", "reproduced"]


def test_an_open_difference_passes_and_is_admitted(decay):
    case = decay.load(('"548.8"', '"584.8"'), more=DIFFERENCE + "open = true")
    report = verify_case(case, port=decay.port)
    assert evidence(report) == [("differs (known)", "differs (open)")]
    assert last_line(report).startswith("Passed, but 1 difference is open")


@pytest.mark.parametrize(
    "more",
    [
        "",
        '[[misprints]]\nplace = "Text"\ncause = "A sign."',
        '[[examples]]\nname = "two"\nlike = "one"\ninputs.z = -1\nrefused = "r"',
    ],
)
def test_a_run_that_compared_nothing_fails(decay, command_line, more):
    result = command_line("verify", decay.write(NO_FIGURE, more=more))
    assert result.status == 1
    assert "! Nothing was compared: add a port" in result.out


def test_a_translated_port_is_named_as_one(decay):
    def port(**inputs):
        return decay.port(**inputs)

    port.translated_from, port.left_out = "original", []
    report = verify_case(decay.load(), port=port)
    assert "checks the translation, not the paper's method" in " ".join(report.notes)
    assert "a translated port checks only the translation" in last_line(report)


def test_the_summary_stays_on_one_screen_however_much_fails(decay):
    more = "".join(f"\n[[examples]]\nname = '{n}'\nlike = 'one'\n{FIGURE}" for n in range(12))
    wrong = verify_case(decay.load(more=more), port=lambda **_: {"survivors": [1] * 3, "deaths": 1})
    cases = tuple(replace(wrong, name=f"{n} 漁獲" * 5) for n in range(40))
    lines = render_summary(Report(cases)).splitlines()
    assert len(lines) <= 80
    assert max(map(cell_len, lines[:-1])) <= 80
    assert any(line.startswith("! ") for line in lines)
    assert lines[-1].startswith("Failed: ")
