"""Binary64 and random rounding, which stand in for the period's arithmetic."""

import operator
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st


def test_ieee_is_binary64_in_the_dialects_format(machine):
    m = machine("n88", "ieee")
    assert m.add_s(m.number(".1")[1], m.number(".2")[1]) == 0.1 + 0.2
    assert m.show("!", m.div_s(2.0, 3.0)) == " .666667"
    assert m.show("#", m.mul_d(1e100, 1e100)) == " 1D+200"
    assert m.mks(0.1) == b"\xcd\xcc\x4c\x7d"
    assert m.cvd(m.mkd(0.1)) == 0.1
    assert m.rnd(None) == machine("n88").rnd(None)
    assert not m.faults


@pytest.mark.parametrize(("suffix", "size"), [("s", 4), ("d", 8)])
@settings(max_examples=8)
@given(data=st.data())
def test_random_rounding_gives_a_neighbour_or_the_exact_result(machine, pairs, suffix, size, data):
    m = machine("n88", "random")
    for raw in data.draw(pairs(size)):
        a, b = map(getattr(m, f"cv{suffix}"), raw)
        for name in ["add", "sub", "mul"] + ["div"] * bool(b):
            true = getattr(operator, name.replace("div", "truediv"))(m.exact(a), m.exact(b))
            if Fraction(1, 2**127) < abs(true) < 2**126:
                got = m.exact(getattr(m, f"{name}_{suffix}")(a, b))
                length = int(abs(true) * 2**200).bit_length() - 200
                place = Fraction(2) ** (length - 8 * (size - 1))
                assert abs(got - true) < place, (name, raw)
                assert got % place == 0


@pytest.mark.parametrize(
    "compute",
    [
        lambda m: m.div_s(1.0, 3.0),
        lambda m: m.add_s(1.0, 2.0**-80),
        lambda m: m.exp_s(1.0),
        lambda m: m.sqr_d(m.i_to_d(2)),
        lambda m: m.log_d(m.i_to_d(2)),
        lambda m: m.d_to_s(m.number(".1#")[1]),
    ],
)
def test_an_inexact_result_goes_either_way_and_repeats_with_its_seed(machine, compute):
    results = [compute(machine("kbasic", "random", seed)) for seed in range(40)]
    assert len(set(results)) == 2
    assert 8 < results.count(results[0]) < 32
    assert results == [compute(machine("kbasic", "random", seed)) for seed in range(40)]


@pytest.mark.parametrize("seed", range(6))
def test_constants_printing_and_exact_powers_do_not_vary(machine, seed):
    m, period = machine("gw", "random", seed), machine("gw")
    assert m.number("19.53") == period.number("19.53")
    assert m.show(*m.number("19.53")) == " 19.53"
    assert m.rnd(None) == period.rnd(None)
    assert m.pow_s(3.0, 15.0) == 3**15
    assert m.pow_d(m.i_to_d(2), m.i_to_d(100)) == m.float_to_d(2.0**100)
    assert m.pow_d(m.i_to_d(9), m.float_to_d(1.5)) == m.i_to_d(27)
    assert m.cos_d(m.zero_d) == m.i_to_d(1)
