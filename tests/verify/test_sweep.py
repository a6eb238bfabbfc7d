from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from asprinted.verify.engine import verify_case

ENDLESS = "45 IF T<16 THEN 50\n46 FOR J=1 TO 50:NEXT J\n47 GOTO 45\n"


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


@pytest.mark.parametrize(("seed", "same"), [(0, True), (1, False)])
def test_the_seed_alone_decides_the_report(decay, seed, same):
    case, done = decay.load(), []
    with ThreadPoolExecutor(3) as pool:
        threaded = swept(case, decay.port, 35, seed=seed, executor=pool, progress=done.append)
    assert (threaded.worst == swept(case, decay.port, 35).worst) == same
    assert sum(done) == 35
