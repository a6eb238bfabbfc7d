"""N88-BASIC against what real PC-8801 and PC-9801 ROMs printed."""

import hashlib
import json
from math import frexp
from pathlib import Path

import pytest


def measured(name):
    lines = Path(__file__).with_name(name).read_text().splitlines()
    return [line.split("\t") for line in lines if not line.startswith("#")]


def test_constants_and_printing(machine):
    m = machine("n88")
    rows = measured("pc88_printed.tsv")
    assert [[text, m.show(*m.evaluate(text)).strip()] for text, _ in rows] == rows


def test_functions(machine):
    m = machine("n88")
    misses = []
    for call, printed, *bits_only in measured("pc88_functions.tsv"):
        kind, x = m.number(call[4:-1])
        if kind == "#":
            value = getattr(m, f"{call[:3]}_d")(x)
        else:
            value = m.s_to_d(getattr(m, f"{call[:3]}_s")(float(x)))
        if bits_only:
            agrees = m.d_to_s(value) == m.float_to_s(float(printed.replace("D", "E")))
        else:
            agrees = m.show("#", value).strip() == printed
        if not agrees:
            misses.append((call, printed, m.show("#", value)))
    assert not misses


def test_a_single_widened_keeps_its_error(machine):
    m = machine("n88")
    assert m.show("#", m.s_to_d(m.div_s(1.0, 3.0))) == " .3333333432674408"
    assert m.show("#", m.s_to_d(m.number(".1")[1])) == " .1000000014901161"


def test_bits_of_a_constant_with_many_divisions(machine):
    """Multiplying by .1 ten times, the other published model, misses this by 50 last places."""
    assert machine("n88").number("1e-10") == ("!", 0xDBE6FD * 2.0**-57)


def test_half_is_stored_as_documented(machine):
    assert machine("n88").mks(0.5) == b"\0\0\0\x80"


def test_newtons_root_of_169_on_the_pc98(machine):
    """It takes nine steps to settle in 56 bits, and eight in 53."""

    def iterates(mode):
        m = machine("n88-86", mode)
        x, shown = m.number("84.5#")[1], []
        while True:
            new = m.div_d(m.add_d(x, m.div_d(m.i_to_d(169), x)), m.i_to_d(2))
            shown.append(m.show("#", new))
            if new == x:
                return shown
            x = new

    assert iterates("period")[1] == " 23.57875722543353"
    assert (len(iterates("period")), len(iterates("ieee"))) == (9, 8)
    assert machine("n88-86").sqr_s(169.0) < 13


def test_first_random_numbers(machine):
    m = machine("n88")
    shown = "".join(m.show("!", m.rnd(None)) for _ in range(6))
    assert shown == " .245121 .305003 .311866 .515163 .0583136 .788891"


def test_the_pc98_sequence_is_not_claimed(machine):
    """A real one gives 1, 19, 30, 31, 13."""
    m = machine("n88-86")
    assert [int(m.mul_s(m.rnd(1.0), 31.0)) + 1 for _ in range(5)] == [8, 10, 10, 16, 2]
    assert not m.rnd_known
    assert machine("n88").rnd_known


def signature(values, first):
    """As in PC88Behavior's expected_l4_rnd.tsv, which publishes hashes and not the values."""
    rows = [
        (n, 1, frexp(x)[1], *divmod(int(frexp(x)[0] * 2**24), 4096))
        for n, x in enumerate(values, first)
    ]
    return hashlib.sha256(json.dumps(rows, separators=(",", ":")).encode()).hexdigest()[:16]


def test_two_thousand_random_numbers(machine):
    m = machine("n88")
    m.rnd(-3.0)
    m.reset_rnd()
    values = [m.rnd(1.0) for _ in range(2000)]
    assert signature(values[:400], 1) == "89e71b7a9a8183de"
    assert signature(values[400:1000], 401) == "3c80ac00f857e8ae"
    assert signature(values[1000:], 1001) == "5be736c0c6113d15"


@pytest.mark.parametrize(
    ("seed", "before", "want"), [(7.25, 0, "0fae7bd6afd8cc00"), (0.625, 342, "5cef05e2d728a6c8")]
)
def test_a_negative_argument_restarts(machine, seed, before, want):
    m = machine("n88")
    for _ in range(before):
        m.rnd(1.0)
    assert signature([seed, m.rnd(-seed), *(m.rnd(1.0) for _ in range(400))], 0) == want


@pytest.mark.parametrize(
    ("seed", "before", "count", "want"),
    [
        ("-32768", 0, 10, "ff2c0597aea5a1d3"),
        ("1.5", 0, 10, "8141ef7dbc7e63ea"),
        ("2026", 170, 401, "1d6381b950304d8a"),
        ("92", 0, 401, "459eabff2bd7a7e2"),
        ("25", 0, 401, "1d34704c00099c86"),
    ],
)
def test_randomize(machine, seed, before, count, want):
    m = machine("n88")
    for _ in range(before):
        m.rnd(1.0)
    m.randomize(*m.number(seed))
    assert signature([m.rnd(0.0), *(m.rnd(1.0) for _ in range(count))], 0) == want
