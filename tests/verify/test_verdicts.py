import numpy as np
import pytest

from asprinted.verify.engine import verify_case
from asprinted.verify.results.evidence import Verdict
from asprinted.verify.results.report import Status

MISPRINT = ('"548.8"', '"584.8"')
KNOWN = """
[[examples.differences]]
quantity = "survivors"
at = [2]
printed = ["584.8"]
computed = ["548.8"]
cause = "Two digits are swapped."
"""


def quantities(report):
    return {quantity.name: quantity for quantity in report.examples[0].quantities}


def messages(report):
    found = [m.message for q in quantities(report).values() for m in q.mismatches]
    return " | ".join([*found, *report.examples[0].problems, *report.problems])


def changed(port, name, change):
    def wrong(**inputs):
        results = port(**inputs)
        return {**results, name: change(np.array(results[name]))}

    return wrong


def test_an_honest_port_is_reproduced(decay):
    report = verify_case(decay.load(), port=decay.port)
    assert report.ok
    assert {q.verdict for q in quantities(report).values()} == {Verdict.REPRODUCED}
    assert quantities(report)["deaths"].values["original"].texts == ("593.43",)
    assert report.examples[0].runs["original"].answers == ("1000", "0.3", "3")


def test_a_lone_witness_is_not_called_reproduced(decay):
    report = verify_case(decay.load())
    assert quantities(report)["deaths"].verdict == Verdict.NOT_RUN
    assert quantities(report)["survivors"].verdict == Verdict.REPRODUCED


def test_errata_show_in_the_verdict_and_the_listing(decay):
    files = {"e.toml": decay.errata, "decay.bas": decay.scan}
    report = verify_case(decay.load(("dialect", "errata = 'e.toml'\ndialect"), files=files))
    assert quantities(report)["survivors"].verdict == Verdict.AFTER_ERRATA
    assert "I=O" in report.listings[0].text
    assert "I=0" in report.listings[0].corrected_text


@pytest.mark.parametrize(
    ("figure", "rule", "ok"),
    [
        ("406.6", "rounded", True),
        ("406.5", "rounded", False),
        ("406.5", "cut", True),
        ("406.6", "cut", False),
        ("406.60", "rounded", False),
        ("4.07e2", "rounded", True),
        ("-406.5", "cut", False),
        ("", "cut", True),
    ],
)
def test_a_figure_is_compared_at_its_digits(decay, figure, rule, ok):
    case = decay.load(('"406.6"]', f'"{figure}"], rule = "{rule}"'))  # The value is 406.5697.
    assert verify_case(case, port=decay.port).ok == ok


@pytest.mark.parametrize(("absolute", "ok"), [(0.5, True), (0.4, False)])
def test_a_figure_with_its_own_tolerance(decay, absolute, ok):
    edit = ('"406.6"]', f'"407.0"], tolerance = {{ absolute = {absolute}, reason = "r" }}')
    assert verify_case(decay.load(edit), port=decay.port).ok == ok


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("deaths", lambda x: x * 1.0001, "original 593.43, port 593.489683: 4 digits agree"),
        ("deaths", lambda x: np.nan, "port nan"),
        ("deaths", lambda x: "593.43", "is not a number"),
        ("survivors", lambda x: x * 1.00001, "3 of 3 values differ"),
        ("survivors", lambda x: x[:2], "the port gives 2 values, and the paper 3 values"),
        ("survivors", lambda x: x[5], "IndexError"),
    ],
)
def test_a_wrong_port_fails(decay, name, change, message):
    report = verify_case(decay.load(), port=changed(decay.port, name, change))
    assert not report.ok
    assert message in messages(report)


def test_a_port_may_not_leave_a_quantity_out(decay):
    def port(**inputs):
        return {"survivors": decay.port(**inputs)["survivors"]}

    assert "returned no 'deaths'" in messages(verify_case(decay.load(), port=port))
    excused = decay.load(more="[quantities]\ndeaths.port = false")
    assert verify_case(excused, port=port).ok


def test_a_stated_tolerance_replaces_the_measured_one(decay):
    case = decay.load(more="[quantities]\ndeaths.tolerance = { relative = 2e-4, reason = 'r' }")
    assert verify_case(case, port=changed(decay.port, "deaths", lambda x: x * 1.0001)).ok
    assert not verify_case(case, port=changed(decay.port, "deaths", lambda x: x * 1.0003)).ok


def test_a_known_difference_passes_with_its_cause(decay):
    report = verify_case(decay.load(MISPRINT, more=KNOWN), port=decay.port)
    assert report.ok
    assert quantities(report)["survivors"].verdict == Verdict.KNOWN
    assert quantities(report)["survivors"].known[0].cause == "Two digits are swapped."


@pytest.mark.parametrize(
    ("edits", "known", "message"),
    [
        ([MISPRINT, ('"406.6"', '"406.7"')], KNOWN, "paper 406.7"),
        ([('"548.8"', '"584.9"')], KNOWN, "known difference expects 584.8, paper 584.9"),
        ([MISPRINT], KNOWN.replace("548.8", "548.7"), "known difference expects 548.7"),
        ([], KNOWN.replace("584.8", "548.8"), "the known difference is not there"),
    ],
)
def test_a_known_difference_excuses_nothing_else(decay, edits, known, message):
    assert message in messages(verify_case(decay.load(*edits, more=known), port=decay.port))


def test_a_port_cannot_drift_under_a_known_difference(decay):
    case = decay.load(
        MISPRINT,
        ('name = "one"', 'name = "one"\nwitnesses = ["port"]'),
        ('like = "one"', 'like = "one"\nwitnesses = ["port", "original"]'),
        more=KNOWN,
    )
    drifted = changed(decay.port, "survivors", lambda x: x + np.array([0, 0.1, 0]))
    assert verify_case(case, port=decay.port).ok
    assert "known difference expects 548.8" in messages(verify_case(case, port=drifted))


def test_a_listing_may_be_the_one_that_differs(decay):
    known = """
        [[examples.differences]]
        quantity = "deaths"
        witness = "original"
        printed = "451.188"
        computed = "593.43"
        cause = "It stops a year early."
    """
    early = {"decay.bas": decay.listing.replace("N-S(T)", "N-S(T-1)")}
    assert verify_case(decay.load(more=known, files=early), port=decay.port).ok
    assert not verify_case(decay.load(more=known), port=decay.port).ok
    drifted = changed(decay.port, "deaths", lambda x: x + 1)
    assert not verify_case(decay.load(more=known, files=early), port=drifted).ok


@pytest.mark.parametrize(("factor", "ok"), [(1, True), (1.000001, False)])
def test_an_identity(decay, factor, ok):
    def port(**inputs):
        results = decay.port(**inputs)
        return {**results, "lost": results["deaths"] * factor}

    case = decay.load(more='paper.deaths = { equals = "lost", place = "Equation (2)" }')
    assert verify_case(case, port=port).ok == ok


def test_every_witness_must_refuse_a_refused_example(decay):
    case = decay.load(more='[[examples]]\nname = "two"\nlike = "one"\ninputs.z = -1\nrefused = "r"')
    assert verify_case(case, port=decay.port).ok
    lenient = verify_case(case, port=lambda stock, z, years: decay.port(stock, abs(z), years))
    assert lenient.examples[1].problems == ("the port should have refused these inputs",)


def test_a_port_that_is_not_installed_fails_and_the_rest_is_checked(decay):
    report = verify_case(decay.load(("format = 1", "format = 1\nport = 'os.system'")))
    assert "no port 'os.system' is registered" in messages(report)
    assert quantities(report)["survivors"].verdict == Verdict.REPRODUCED


def test_a_port_cannot_change_the_inputs(decay):
    case = decay.load(("z = 0.3", "z = 0.3, spare = [1, 2]"))
    verify_case(case, port=lambda spare, **inputs: spare.fill(0))
    assert case.examples[0].inputs["spare"].tolist() == [1, 2]


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("15 GOTO 15", Status.TIMED_OUT, "no result after 0.2 s"),
        ("80 GOTO 10", Status.REFUSED, "set `loops = true`"),
        ("15 GOTO 99", Status.REFUSED, "Undefined line number in 15"),
        ("55 STOP", Status.RAN, "set `cont = true`"),
    ],
)
def test_a_listing_that_does_not_finish(decay, line, status, message):
    case = decay.load(files={"decay.bas": decay.listing + line})
    report = verify_case(case, timeout=0.2 if status == Status.TIMED_OUT else 20)
    assert report.examples[0].runs["original"].status == status
    assert message in messages(report)
    assert not report.ok


def test_an_endless_listing_is_not_waited_for_on_every_example(decay):
    more = "".join(f"[[examples]]\nname = '{n}'\nlike = 'one'\n" for n in range(3))
    report = verify_case(decay.load(more=more, files={"decay.bas": "10 GOTO 10"}), timeout=0.05)
    tried = ["not tried" not in example.problems[0] for example in report.examples]
    assert tried == [True, True, False, False]


def test_a_listing_that_asks_again_for_ever(decay):
    files = {"decay.bas": decay.listing + "80 GOTO 10"}
    assert verify_case(
        decay.load(("dialect", "loops = true\ndialect"), files=files), port=decay.port
    ).ok


def test_an_endless_port_is_given_up(decay):
    def endless(**inputs):
        while True:
            pass

    report = verify_case(decay.load(), port=endless, timeout=0.2)
    assert report.examples[0].runs["port"].status == Status.TIMED_OUT
    assert not report.ok


def test_a_listing_works_on_copies_of_its_files(decay):
    listing = decay.listing + (
        '1 OPEN "Z.DAT" FOR INPUT AS #1:INPUT #1,A:CLOSE:PRINT "READ";A\n'
        '2 OPEN "Z.DAT" FOR OUTPUT AS #1:CLOSE:OPEN "case.toml" FOR OUTPUT AS #1:CLOSE\n'
    )
    case = decay.load(
        ("dialect", "files = ['Z.DAT']\ndialect"), files={"decay.bas": listing, "Z.DAT": "42\n"}
    )
    before = {path: path.read_bytes() for path in decay.folder.iterdir()}
    report = verify_case(case, port=decay.port)
    assert report.ok
    assert "READ 42" in report.examples[0].runs["original"].screen
    assert {path: path.read_bytes() for path in decay.folder.iterdir()} == before


@pytest.mark.parametrize("name", ["../../escaped", "{outside}"])
def test_a_listing_cannot_write_outside(decay, tmp_path, name):
    outside = tmp_path / "escaped"
    line = f'1 OPEN "{name.format(outside=outside)}" FOR OUTPUT AS #1:PRINT #1,"X":CLOSE'
    assert not verify_case(decay.load(files={"decay.bas": decay.listing + line})).ok
    assert not outside.exists()


def test_pictures_are_drawn_on_request(decay):
    more = "[[pictures]]\ntitle = 'Plot'\nfile = 'p.bas'\nexample = 'one'\nanswers = ['{years}']"
    case = decay.load(more=more, files={"p.bas": "10 INPUT T:LINE (0,0)-(T*50,99)"})
    assert verify_case(case).pictures == ()
    assert verify_case(case, pictures=True).pictures[0].png.startswith(b"\x89PNG")


@pytest.mark.parametrize(("bound", "verdict"), [(594, Verdict.REPRODUCED), (593, Verdict.DIFFERS)])
def test_a_bound_is_shown_as_one_and_can_fail(decay, bound, verdict):
    case = decay.load(more=f'paper.deaths = {{ at_most = "{bound}", place = "Text" }}\n')
    deaths = quantities(verify_case(case, port=decay.port))["deaths"]
    assert (deaths.verdict, deaths.values["paper"].texts) == (verdict, (f"≤{bound}",))


def test_a_listing_is_read_in_the_encoding_that_the_case_names(decay):
    listing = (decay.listing + '80 PRINT "Größe ø"').encode("cp850")
    case = decay.load(('"n88"', '"gw"\nencoding = "cp850"'), files={"decay.bas": listing})
    assert "Größe ø" in verify_case(case).examples[0].runs["original"].screen


@pytest.mark.parametrize(("decimals", "ok"), [(", decimals = 1", True), ("", False)])
def test_a_variable_that_the_listing_rounds(decay, decimals, ok):
    listing = decay.listing + "80 D=INT((N-S(T))*10+.5)/10"
    edit = ('printed = "DEATHS = {}"', f'variable = "D"{decimals}')
    assert verify_case(decay.load(edit, files={"decay.bas": listing}), port=decay.port).ok == ok
