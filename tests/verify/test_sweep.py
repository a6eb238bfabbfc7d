import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from asprinted.verify import load_case, verify_case
from asprinted.verify.sweeps.pace import Pace
from asprinted.verify.views.sweeps import sweep_counts, sweep_remarks, sweep_wording

ENDLESS = "45 IF T<16 THEN 50\n46 FOR J=1 TO 50:NEXT J\n47 GOTO 45\n"


def declaring(by, message):
    return f"[[sweeps.refusals]]\nby = '{by}'\nmessage = '{message}'\nreason = 'It is so.'\n"


def swept(case, port, count=30, **options):
    return verify_case(case, port=port, sweep=count, **options).sweeps[0]


def test_an_honest_port_differs_only_by_rounding(decay):
    report = swept(decay.load(), decay.port)
    assert report.ok
    assert report.compared == 30
    assert report.rounding > 0
    assert report.worst.relative < 1e-5


def test_cancellation_in_the_listing_is_not_blamed_on_the_port(decay):
    report = swept(decay.load(("[0.05, 2]", "[1e-7, 1e-6]")), decay.port)
    assert report.ok
    assert report.worst.relative > 1e-3
    assert sweep_counts(report)["agree within a rounding error of over 0.1%"] > 20


def test_a_single_precision_port_is_not_blamed(decay):
    def port(stock, z, years):
        survivors = np.float32(stock) * np.exp(-np.float32(z) * np.arange(1, years + 1, dtype="f"))
        return {"survivors": survivors, "deaths": np.float32(stock) - survivors[-1]}

    assert swept(decay.load(), port).ok


def test_a_fault_that_the_example_misses_is_found_and_shrunk(decay):
    def port(stock, z, years):
        return decay.port(stock, z * (1.001 if years > 3 else 1), years)

    report = verify_case(decay.load(), port=port, sweep=30)
    assert report.examples[0].ok
    assert not report.ok
    small = report.sweeps[0].small_failure
    assert 3 < small.inputs["years"] < 10
    assert len(str(small.inputs["z"])) <= 4
    assert "digits agree" in small.message


def test_refusals_are_counted_by_side(decay):
    def port(stock, z, years):
        if years > 10:
            raise ValueError("too long")
        return decay.port(stock, abs(z), years)

    report = swept(decay.load(("[0.05, 2]", "[-1, 1]")), port, 40)
    sides = (report.both_refused, report.only_listing_refused, report.only_port_refused)
    assert min(sides) > 0
    assert sum(sides) + report.compared == 40
    assert report.listing_refusal.inputs["z"] < 0
    assert report.port_refusal.message == "too long"
    assert not report.ok


@pytest.mark.parametrize(
    ("by", "message", "ok"),
    [
        ("port", "years {}-{}  are too many at {}.", True),
        ("port", "years 11-20 are too many at {}.", False),
        ("port", "too many", False),
        ("port", "{}", False),
        ("original", "years {}-{} are too many at {}.", False),
    ],
)
def test_a_declaration_must_give_the_side_and_the_whole_message(decay, by, message, ok):
    def port(stock, z, years):
        if years > 10:
            raise ValueError(f"years 11-{years} are too many at {z}.")
        return decay.port(stock, z, years)

    report = swept(decay.load(more=declaring(by, message)), port, 12)
    assert (report.ok, report.only_port_refused > 0) == (ok, True)
    assert (report.declared[0].count == report.only_port_refused) == ok


def test_a_declaration_covers_no_crash(decay):
    def port(stock, z, years):
        return decay.port(stock, z, years) if years < 10 else math.sqrt(-years)

    report = swept(decay.load(more=declaring("port", "math domain error")), port, 12)
    assert (report.ok, report.only_port_refused, report.declared[0].count) == (False, 0, 0)
    assert "the port failed: ValueError: math domain error" in report.small_failure.message


@pytest.mark.parametrize(
    ("line", "message", "ok"),
    [
        ('45 IF T>15 THEN PRINT "CANNOT BE NEGATIVE":END', "CANNOT BE NEGATIVE", True),
        ("45 IF T>15 THEN X=LOG(-1)", "Illegal function call in 45", True),
        ("46 IF T>15 THEN X=LOG(-1)", "Illegal function call in 45", False),
        ("45 IF T>15 THEN X=LOG(-1)", "endless loop", False),
        (ENDLESS, "endless loop", True),
    ],
)
def test_a_listings_refusal_may_be_declared(decay, line, message, ok):
    case = decay.load(
        more=declaring("original", message), files={"decay.bas": decay.listing + line}
    )
    report = swept(case, decay.port, 12, timeout=1)
    assert report.compared < report.total == 12
    assert report.ok == ok


def test_a_port_that_fits_only_the_examples_size_fails(decay):
    def port(stock, z, years):
        survivors = np.full(years, stock) * np.exp(-z * np.array([1, 2, 3]))
        return {"survivors": survivors, "deaths": stock - survivors[-1]}

    report = verify_case(decay.load(), port=port, sweep=20)
    assert report.examples[0].ok
    assert not report.ok
    assert report.sweeps[0].disagreed > 15


def test_inputs_that_rounding_ruins_are_not_counted_as_compared(decay):
    case = decay.load(("[0.05, 2]", "[1e-11, 1e-10]"), more="[quantities]\nsurvivors.port = false")
    report = swept(case, decay.port, 5)
    assert (report.no_digits_left, report.compared, report.ok) == (5, 0, False)
    assert sweep_counts(report) == {
        "with no digit left by the listing's rounding": 5,
        "disagree": 0,
    }


@pytest.mark.parametrize(("shift", "advised"), [(0, True), (0.2, False)])
def test_a_listing_that_rounds_its_result_is_recognised(decay, shift, advised):
    def port(**inputs):
        results = decay.port(**inputs)
        return {**results, "deaths": results["deaths"] + shift}

    files = {"decay.bas": decay.listing.replace(";N-S(T)", ";INT((N-S(T))*10+.5)/10")}
    report = verify_case(decay.load(files=files), port=port, sweep=10)
    (mismatch,) = [m for q in report.examples[0].quantities for m in q.mismatches]
    for said in (mismatch.message, report.sweeps[0].advice):
        assert ("add `decimals = 1`" in said) == advised
    told = decay.load(('{}" }', '{}", decimals = 1 }'), files=files)
    assert verify_case(told, port=port, sweep=10).ok == advised


def test_lines_that_no_input_reached_are_named(decay):
    more = "80 IF T<99 THEN END\n90 REM NO CODE\n100 A=1\n110 B=1\n"
    report = swept(decay.load(files={"decay.bas": decay.listing + more}), decay.port, 5)
    assert (report.ok, report.unreached_lines) == (True, (100, 110))
    assert "no input reached lines 100-110" in next(sweep_remarks(report)).text


def test_after_one_endless_loop_the_wait_is_short():
    pace = Pace().after(0.01, ended=True)
    assert pace.allowance(20) == 20
    assert pace.after(20, ended=False).allowance(20) == 0.2
    assert [Pace(loops=n).allowance(20) for n in (1, 2, 5000)] == [10, 5, 0.05]


def test_a_port_that_does_not_end_ends_the_sweep(decay):
    def stuck(stock, z, years):
        while years > 15:
            pass
        return decay.port(stock, z, years)

    report = swept(decay.load(more=declaring("port", "endless loop")), stuck, 1000, timeout=0.5)
    assert (report.ok, report.timed_out, report.listing_looped, report.total) == (False, 1, 0, 1000)
    assert "stuck was stopped with no result after 0.5 s" in report.small_failure.message


def test_a_sweep_that_cannot_run_fails(decay):
    report = verify_case(decay.load(), sweep=5)
    assert report.examples[0].ok
    assert report.problems == ("Nothing was compared in any sweep: there is no port.",)


def test_a_translated_port_is_asked_only_for_what_it_serves(decay):
    def port(**inputs):
        return decay.port(**inputs)

    port.translated_from, port.left_out = "original", ["two"]
    more = 'paper.extra = { value = "1", place = "p" }\n[[examples]]\nname = "two"\nlike = "one"'
    report = verify_case(decay.load(more=more), port=port, sweep=3)
    assert report.ok
    assert report.port.translated
    assert [example.runs["port"].status for example in report.examples] == ["ran", "absent"]


def test_the_faults_that_users_met(shared):
    def sweep_of(name, **options):
        folder = shared / "faults" / "ports" / name
        return swept(load_case(folder), f"{folder}/port.py:port", **options)

    assert sweep_of("port_bug_passes", count=100).disagreed == 90
    hangs = sweep_of("listing_hangs", count=10, timeout=0.5)
    assert (hangs.disagreed, hangs.not_tried) == (0, 0)
    assert "lines 20-30" in hangs.endless_loop.message


def test_a_sweep_that_compares_nothing_fails(decay):
    assert not swept(decay.load(("[0.05, 2]", "[-2, -1]")), decay.port).ok


def test_a_crash_is_a_disagreement(decay):
    report = swept(decay.load(), lambda **inputs: inputs["typo"], 3)
    assert report.disagreed == 3
    assert "KeyError: 'typo'" in report.small_failure.message


def test_an_endless_loop_is_the_listings_and_the_sweep_goes_on(decay):
    case = decay.load(files={"decay.bas": decay.listing + ENDLESS})
    report = swept(case, decay.port, 12, timeout=1)
    assert not report.ok
    assert (report.disagreed, report.not_tried, report.total) == (0, 0, 12)
    assert report.listing_looped == report.timed_out == 12 - report.compared > 1
    assert report.endless_loop.inputs["years"] > 15
    assert report.endless_loop.message.startswith("in lines 45-47: no result after 1 s")
    assert sweep_wording(report) == "listing loops"


@pytest.mark.parametrize(("seed", "same"), [(0, True), (1, False)])
def test_the_seed_alone_decides_the_report(decay, seed, same):
    case, done = decay.load(), []
    with ThreadPoolExecutor(3) as pool:
        threaded = swept(case, decay.port, 35, seed=seed, executor=pool, progress=done.append)
    assert (threaded.worst == swept(case, decay.port, 35).worst) == same
    assert sum(done) == 35
