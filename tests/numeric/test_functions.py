import math
from decimal import Decimal, localcontext
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asprinted.errors import BasicError

EVERY = [
    ("n88", "period"),
    ("kbasic", "period"),
    ("gw", "period"),
    ("gw", "ieee"),
    ("gw", "random"),
]
FUNCTIONS = {
    "sqr": math.sqrt,
    "exp": math.exp,
    "log": math.log,
    "sin": math.sin,
    "cos": math.cos,
    "atn": math.atan,
}


@pytest.mark.parametrize(
    ("name", "x", "shown"),
    [
        ("sin", 1.5, " .9974951"),
        ("sin", 65536.0, " .6920655"),
        ("tan", 256.0, " 25.11156"),
        ("atn", 1.0, " .7853983"),
        ("exp", -1.0, " .3678795"),
    ],
)
def test_gw_has_the_originals_last_digit(machine, name, x, shown):
    """Printed by real GW-BASIC in PC-BASIC's test suite."""
    m = machine("gw")
    assert m.show("!", getattr(m, f"{name}_s")(x)) == shown


@pytest.mark.parametrize(("dialect", "mode"), EVERY)
@settings(max_examples=60)
@given(x=st.floats(2**-20, 8, width=32))
def test_functions_are_near_the_truth(machine, dialect, mode, x):
    m = machine(dialect, mode)
    error = 1e-6 + x * 2**-22  # n88 reduces an angle in single precision
    for name, function in FUNCTIONS.items():
        assert getattr(m, f"{name}_s")(x) == pytest.approx(function(x), rel=1e-6, abs=error)
        double = m.d_to_float(getattr(m, f"{name}_d")(m.s_to_d(x)))
        assert double == pytest.approx(function(x), rel=1e-15, abs=1e-15)
    assert m.pow_s(x, -1.5) == pytest.approx(x**-1.5, rel=1e-5)
    assert m.pow_si(-x, 3) == pytest.approx(-(x**3), rel=1e-6)


def _taylor(x, term, n):
    total = 0
    while total + term != total:
        total, term, n = total + term, -term * x * x / ((n + 1) * (n + 2)), n + 2
    return total


@settings(max_examples=150)
@given(mantissa=st.integers(2**55, 2**56 - 1), exponent=st.integers(-30, 6))
def test_double_functions_give_the_nearest_double(machine, mantissa, exponent):
    m = machine("kbasic")
    a = m.cvd((mantissa - 2**55).to_bytes(7, "little") + bytes([128 + exponent]))
    with localcontext(prec=80):
        x = Decimal(mantissa) * Decimal(2) ** (exponent - 56)
        sine, cosine = _taylor(x, x, 1), _taylor(x, Decimal(1), 0)
        cases = [
            (m.sqr_d(a), x.sqrt()),
            (m.exp_d(a), x.exp()),
            (m.exp_d(-a), (-x).exp()),
            (m.log_d(a), x.ln()),
            (m.sin_d(a), sine),
            (m.cos_d(a), cosine),
            (m.tan_d(a), sine / cosine),
            (m.pow_d(a, m.float_to_d(-1.75)), x ** Decimal("-1.75")),
            (m.pow_d(-a, m.i_to_d(3)), -(x**3)),
        ]
    for n, (got, true) in enumerate(cases):
        place = Fraction(2) ** (m.mkd(got)[-1] - 128 - 56)
        assert abs(m.exact(got) - Fraction(true)) <= place * Fraction(501, 1000), n


@pytest.mark.parametrize(("dialect", "mode"), EVERY)
@pytest.mark.parametrize("suffix", "sd")
def test_exact_cases_domains_and_faults(machine, dialect, mode, suffix):
    m = machine(dialect, mode)
    convert = getattr(m, f"float_to_{suffix}")
    largest = getattr(m, f"max_{suffix}")

    def call(name, *arguments):
        m.faults.clear()
        return getattr(m, f"{name}_{suffix}")(*map(convert, arguments)), m.faults

    for name, *arguments, want in [
        *[("exp", 0, 1), ("log", 1, 0), ("sin", 0, 0), ("atn", 0, 0), ("tan", 0, 0)],
        *[("sqr", 0, 0), ("sqr", 16, 4), ("exp", -1e30, 0)],
        *[("pow", 0, 0, 1), ("pow", 0, 2.5, 0), ("pow", -2, 3, -8), ("pow", 2, -2, 0.25)],
        *[("pow", 7, 2, 49), ("pow", -1, 40001, -1), ("pow", 0.1, 1e30, 0)],
    ]:
        assert call(name, *arguments) == (convert(want), []), (name, arguments)
    assert call("exp", 1000) == (largest, [6])
    assert call("pow", -10, 999) == (-largest, [6])
    assert call("pow", 0, -1) == (largest, [11])
    assert call("div", -1, 0) == (-largest, [11])
    for name, *arguments in ("sqr", -1), ("log", 0), ("log", -1), ("pow", -1, 0.5):
        with pytest.raises(BasicError, match="error 5"):
            call(name, *arguments)


@pytest.mark.parametrize(("dialect", "mode"), [case for case in EVERY if case[1] != "ieee"])
@settings(max_examples=3)
@given(data=st.data())
def test_any_argument_gives_a_storable_number_or_error_5(machine, pairs, dialect, mode, data):
    m = machine(dialect, mode)
    codes = set()
    for suffix, size in ("s", 4), ("d", 8):
        pack, unpack = getattr(m, f"mk{suffix}"), getattr(m, f"cv{suffix}")
        for raw in data.draw(pairs(size)):
            a, b = map(unpack, raw)
            for name in [*FUNCTIONS, "tan", "pow"]:
                try:
                    result = getattr(m, f"{name}_{suffix}")(*((a, b) if name == "pow" else (a,)))
                except BasicError as error:
                    codes.add(error.code)
                else:
                    assert unpack(pack(result)) == result, (name, raw)
    assert codes == {5}


def test_gw_random_numbers(machine):
    m = machine("gw")
    draws = [m.rnd(0.0), m.rnd(None), m.rnd(1.0), m.rnd(0.0), m.rnd(-1.0)]
    assert "".join(m.show("!", x) for x in draws) == " .3116351 .1213501 .651861 .651861 .65086"


@pytest.mark.parametrize(("dialect", "faults"), [("gw", [6]), ("n88", []), ("kbasic", [])])
def test_only_gw_overflows_on_the_way_to_a_vanishing_power(machine, dialect, faults):
    m = machine(dialect)
    assert m.pow_s(10.0, -50.0) < 1e-38
    assert m.faults == faults


@pytest.mark.parametrize(
    ("text", "same_as"), [("1.5", -32448), ("1.5#", -32448), ("-1!", -32384), ("1.00001", -32428)]
)
def test_gw_randomize_folds_the_bytes_of_a_real(machine, text, same_as):
    real, whole = machine("gw"), machine("gw")
    real.randomize(*real.number(text))
    whole.randomize("%", same_as)
    assert real.rnd(None) == whole.rnd(None) != machine("gw").rnd(None)


@pytest.mark.parametrize("dialect", ["n88", "n88-86"])
def test_the_top_of_an_n88_sine_is_not_above_one(machine, dialect):
    m = machine(dialect, "period")
    for step in range(-50, 51):
        assert 0.9999 < m.cos_s(m.float_to_s(step * 1e-5)) <= 1
