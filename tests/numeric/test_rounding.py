"""The four operations against exact fractions, under each stated rule."""

import operator
from fractions import Fraction
from math import floor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asprinted.errors import BasicError

OPERATIONS = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
}
HALF = Fraction(1, 2)


def last_place(x, bits):
    length = x.numerator.bit_length() - x.denominator.bit_length()
    return Fraction(2) ** (length + (abs(x) >= Fraction(2) ** length) - bits)


def to_grid(x, bits, whole):
    unit = last_place(x, bits)
    return whole(abs(x) / unit) * unit * (-1 if x < 0 else 1)


def away(x, bits):
    return to_grid(x, bits, lambda n: floor(n + HALF))


def even(x, bits):
    return to_grid(x, bits, round)


def gw_sum(a, b, bits):
    """GW-BASIC's addition, one shift at a time, in a register with one extra byte."""
    if abs(a) < abs(b):
        a, b = b, a
    if not b:
        return a
    unit = last_place(a, bits + 8)
    places = int(unit / last_place(b, bits + 8)).bit_length() - 1
    if places > bits:
        return a
    register = int(abs(b) / last_place(b, bits + 8))
    for _ in range(places // 8):
        lost, register = register & 0xFF, register >> 8
        if (lost or register & 0x1F) if bits == 24 else lost & 0x20:
            register |= 0x20
    for _ in range(places % 8):
        register >>= 1
        if register & 0x10:
            register |= 0x20
    total = a + register * unit * (-1 if b < 0 else 1)
    return even(to_grid(total, 27 if bits == 24 else 64, floor), bits)


def expected(dialect, name, a, b, bits):
    if dialect == "gw" and name in ("add", "sub"):
        return gw_sum(a, b if name == "add" else -b, bits)
    x = OPERATIONS[name](a, b)
    if dialect == "gw" and name == "mul" and bits == 24:
        x = to_grid(x, 27, floor)
    return (away if dialect == "n88" else even)(x, bits)


def in_range(x, bits):
    """The value and the faults that the range leaves."""
    if abs(x) >= 2**127:
        return (2**127 - 2 ** (127 - bits)) * (-1 if x < 0 else 1), [6]
    return (x if abs(x) >= Fraction(1, 2**128) else 0), []


@pytest.mark.parametrize("dialect", ["n88", "kbasic", "gw"])
@pytest.mark.parametrize(("suffix", "size"), [("s", 4), ("d", 8)])
@settings(max_examples=15)
@given(data=st.data())
def test_operations_follow_the_stated_rule(machine, pairs, dialect, suffix, size, data):
    m = machine(dialect)
    bits = 8 * size - 8
    for raw in data.draw(pairs(size)):
        a, b = map(getattr(m, f"cv{suffix}"), raw)
        x, y = m.exact(a), m.exact(b)
        for name in OPERATIONS:
            m.faults.clear()
            result = getattr(m, f"{name}_{suffix}")(a, b)
            if name == "div" and not y:
                want = in_range(Fraction(-(2**127) if x < 0 else 2**127), bits)[0], [11]
            else:
                want = in_range(expected(dialect, name, x, y, bits), bits)
            assert (m.exact(result), m.faults) == want, (name, raw)
            assert getattr(m, f"cv{suffix}")(getattr(m, f"mk{suffix}")(result)) == result


@pytest.mark.parametrize(("dialect", "rule"), [("n88", away), ("gw", away), ("kbasic", even)])
@settings(max_examples=10)
@given(data=st.data())
def test_conversions(machine, pairs, dialect, rule, data):
    m = machine(dialect)
    for raw, _ in data.draw(pairs(8)):
        a = m.cvd(raw)
        x = m.exact(a)
        m.faults.clear()
        single = m.d_to_s(a)
        assert (m.exact(single), m.faults) == in_range(rule(x, 24), 24)
        assert m.exact(m.s_to_d(single)) == single
        assert m.d_to_float(a) == float(x)
        assert (m.exact(m.int_d(a)), m.exact(m.fix_d(a))) == (floor(x), int(x))
        assert (m.int_s(single), m.fix_s(single)) == (floor(single), int(single))


@pytest.mark.parametrize("mode", ["period", "ieee", "random"])
@pytest.mark.parametrize(
    ("x", "whole"),
    [
        *[(2.5, 3), (-2.5, -3), (0.5, 1), (0.49999997, 0), (-0.25, 0)],
        *[(32767.25, 32767), (-32768.25, -32768), (32767.5, None), (-32768.5, None)],
    ],
)
def test_cint_takes_halves_away_from_zero(machine, mode, x, whole):
    m = machine("n88", mode)
    for convert, value in (m.s_to_i, m.float_to_s(x)), (m.d_to_i, m.float_to_d(x)):
        if whole is None:
            with pytest.raises(BasicError, match="error 6"):
                convert(value)
        else:
            assert convert(value) == whole


def test_real_gw_basic_sums_and_products(machine, shared):
    m = machine("gw")
    lines = (shared / "conformance/gw_single.tsv").read_text().splitlines()[1:]
    misses = []
    for line in lines:
        sign, *words = line.split()
        a, b, result = map(bytes.fromhex, words)
        if m.mks((m.add_s if sign == "+" else m.mul_s)(m.cvs(a), m.cvs(b))) != result:
            misses.append(line)
    assert len(lines) > 7000
    assert not misses


def test_gw_zero_keeps_its_stray_bytes(machine):
    m = machine("gw")
    assert m.mks(m.neg_s(0.0)) == b"\0\0\x80\0"
    assert m.mkd(m.neg_d(m.zero_d)) == bytes(6) + b"\x80\0"
    assert m.mkd(m.neg_d(m.neg_d(m.zero_d))) == bytes(8)
    assert m.mks(m.add_s(0.0, m.cvs(b"abc\0"))) == b"abc\0"
    assert m.mks(m.mul_s(m.cvs(b"abc\x01"), 0.5)) == b"abc\0"
    assert m.mks(m.mul_s(0.0, -1.0)) == bytes(4)
    assert m.show("!", m.neg_s(0.0)) == " 0"


@pytest.mark.parametrize(("name", "size"), [("cvi", 2), ("cvs", 4), ("cvd", 8)])
def test_bytes_are_read_from_the_front_and_must_be_enough(machine, name, size):
    m = machine("gw")
    raw = b"\x01\x82\x83\x84\x05\x06\x07\x88\x09"
    assert getattr(m, "mk" + name[2])(getattr(m, name)(raw)) == raw[:size]
    with pytest.raises(BasicError, match="error 5"):
        getattr(m, name)(raw[: size - 1])


def test_a_fault_that_raises_stops_the_operation(machine):
    m = machine("gw")

    def trap(code):
        raise BasicError(code)

    m.arithmetic.on_fault = trap
    for _ in range(2):  # the second time shows that reporting once did not mute it for good
        with pytest.raises(BasicError, match="error 6"):
            m.pow_s(10.0, 100.0)
