"""The fast forms against the operations that define them."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asprinted.errors import InputError
from asprinted.numeric import functions, gw, inline_forms

POLYNOMIALS = [
    *[functions.POWER_OF_TWO, functions.LOG_ABOVE, functions.LOG_BELOW],
    *[functions.SINE, gw.ARCTANGENT],
]


@pytest.mark.parametrize(
    ("dialect", "mode"), [("n88", "period"), ("kbasic", "period"), ("gw", "period"), ("gw", "ieee")]
)
@settings(max_examples=40)
@given(data=st.data())
def test_inline_forms_equal_their_operations(machine, pairs, dialect, mode, data):
    inline, called = machine(dialect, mode), machine(dialect, mode)
    operands = {"s": data.draw(pairs(4)), "d": data.draw(pairs(8))}
    operands["i"] = operands["s"]
    forms = inline_forms(dialect, mode)
    assert {"add_s", "sub_s", "mul_s", "div_s"} <= set(forms)
    for name, text in forms.items():
        form = eval(f"lambda a, b: {text}", {name: getattr(inline, name)})
        source = name[0] if "_to_" in name else name[-1]
        pack = getattr(called, f"mk{name[-1]}")
        for raw in operands[source]:
            a, b = map(getattr(called, f"cv{source}"), raw)
            want = getattr(called, name)(*((a,) if name[:3] in ("neg", "i_t", "s_t") else (a, b)))
            got = form(a, b)
            assert got == want, (name, raw)
            assert mode == "ieee" or pack(got) == pack(want), (name, raw)
        assert inline.faults == called.faults


@pytest.mark.parametrize("dialect", ["n88", "kbasic", "gw"])
@pytest.mark.parametrize(("name", "b"), [("add_s", -1.5), ("sub_s", 1.5), ("mul_s", 0.0)])
def test_zero_results_need_no_call(dialect, name, b):
    assert eval(inline_forms(dialect, "period")[name], {"a": 1.5, "b": b}) == 0


@pytest.mark.parametrize("dialect", ["n88", "gw"])
@settings(max_examples=10)
@given(random=st.integers(0, 2**32).map(Random))
def test_polynomials_round_as_the_operations_do(machine, dialect, random):
    m = machine(dialect)
    for _ in range(300):
        bits = random.choice([24, 24, random.randint(1, 24)])  # short ones make ties
        x = random.getrandbits(bits) / 2 ** (bits + random.choice([0, 0, 0, 4, 12, 30]))
        for terms in POLYNOMIALS:
            total = terms[0]
            for term in terms[1:]:
                total = m.add_s(term, m.mul_s(x, total))
            assert m.polynomial(terms, x) == total, (terms, x)


def test_leading_coefficients_tell_the_polynomials_apart():
    assert len({terms[0] for terms in POLYNOMIALS}) == len(POLYNOMIALS)


@pytest.mark.parametrize(("dialect", "mode"), [("msx", "period"), ("gw", "decimal")])
def test_unknown_names_are_refused(dialect, mode):
    with pytest.raises(InputError, match="choose from"):
        inline_forms(dialect, mode)
