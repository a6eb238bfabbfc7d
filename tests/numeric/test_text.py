"""Reading and printing numbers."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asprinted.errors import BasicError

DIALECTS = ["n88", "kbasic", "gw"]


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize(
    ("text", "kind", "shown"),
    [
        ("32767", "%", " 32767"),
        ("32768", "!", " 32768"),
        ("0000000012", "%", " 12"),
        ("12.", "!", " 12"),
        ("1.5E3", "!", " 1500"),
        ("1234560", "!", None),
        ("12345678", "#", " 12345678"),
        ("1.0000000", "#", " 1"),
        ("1.2345678E1", "#", " 12.345678"),
        ("1.5000000!", "!", " 1.5"),
        ("1D2", "#", " 100"),
        ("3#", "#", " 3"),
        ("3%", "%", " 3"),
        ("1E-99", "!", " 0"),
        ("0E99", "!", " 0"),
        ("&H1F", "%", " 31"),
        ("&hFFFF", "%", "-1"),
        ("&O17", "%", " 15"),
        ("&17", "%", " 15"),
    ],
)
def test_literals(machine, dialect, text, kind, shown):
    m = machine(dialect)
    number = m.literal(text)
    assert number[0] == kind
    assert shown in (None, m.show(*number))


@pytest.mark.parametrize(("text", "code"), [("&H10000", 6), ("&O200000", 6), ("&O8", 2)])
def test_bad_literals(machine, text, code):
    with pytest.raises(BasicError, match=f"error {code}"):
        machine("gw").literal(text)


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize(
    "text", ["1E39", "1" * 100 + "!", "1" * 9000 + "!", "1E" + "9" * 9000], ids=len
)
def test_overflow_is_silent_in_a_literal_and_reported_once_in_data(machine, dialect, text):
    m = machine(dialect)
    largest = ("!", m.cvs(b"\xff\xff\x7f\xff"))
    assert (m.literal(text), m.faults) == (largest, [])
    assert (m.number(text), m.faults) == (largest, [6])


@pytest.mark.parametrize(
    ("data", "start", "shown", "rest"),
    [
        (b" -1 2 .5 ,3", 0, "-12.5", b",3"),
        (b"1,+2E 1x", 2, " 20", b"x"),
        (b"1.5.5", 0, " 1.5", b".5"),
        (b"1 ELSE", 0, " 1", b"ELSE"),
        (b"1E2#", 0, " 100", b"#"),
        (b"  x", 0, " 0", b"  x"),
        (b"--1", 0, " 0", b"-1"),
    ],
)
def test_scan_stops_where_the_number_does(machine, data, start, shown, rest):
    m = machine("gw")
    kind, value, end = m.scan(data, start)
    assert (m.show(kind, value), data[end:]) == (shown, rest)


@pytest.mark.parametrize(
    ("data", "kind", "shown"),
    [
        (b"1.2e23", "#", " 1.2D+23"),
        (b" -3", "#", "-3"),
        (b"1.5!", "!", " 1.5"),
        (b"&hab56", "%", "-21674"),
        (b"", "%", " 0"),
        (b"1\t2", "#", " 12"),
        (b"1\x1c2", "#", " 0"),
    ],
)
def test_val(machine, data, kind, shown):
    m = machine("gw")
    number = m.val(data)
    assert (number[0], m.show(*number)) == (kind, shown)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("9999999", " 9999999"),
        ("1E7", " 1E+07"),
        ("1E-7", " .0000001"),
        ("1.5E-7", " 1.5E-07"),
        (".07369805", " 7.369805E-02"),
        ("1D-16", " .0000000000000001"),
        ("9999999999999999", " 9999999999999999"),
        ("9999999999999999.7", " 1D+16"),
        ("1.701411834604692D+38", " 1.701411834604692D+38"),
    ],
)
def test_gw_notation(machine, text, shown):
    m = machine("gw")
    assert m.show(*m.literal(text)) == shown


@pytest.mark.parametrize(("dialect", "single"), [("n88", 6), ("kbasic", 6), ("gw", 7)])
@settings(max_examples=8)
@given(data=st.data())
def test_printed_digits_are_close_over_the_whole_range(machine, pairs, dialect, single, data):
    m = machine(dialect)
    for kind, size, unpack, digits in ("!", 4, m.cvs, single), ("#", 8, m.cvd, 16):
        for raw, _ in data.draw(pairs(size)):
            value = unpack(raw)
            shown = Fraction(m.show(kind, value).replace("D", "E"))
            assert abs(shown - m.exact(value)) <= abs(shown) / 10 ** (digits - 1), raw
    assert not m.faults


@pytest.mark.parametrize("mode", ["period", "ieee"])
@given(digits=st.integers(1, 999999), exponent=st.integers(-30, 30))
def test_kbasic_prints_a_short_constant_as_typed(machine, mode, digits, exponent):
    m = machine("kbasic", mode)
    text = f"{digits}E{exponent}"
    assert Fraction(m.show(*m.number(text))) == Fraction(text)


@pytest.mark.parametrize("mode", ["period", "ieee"])
@pytest.mark.parametrize(
    ("x", "template", "shown"),
    [
        (80.96147156, None, " 80.9614"),
        (-2 / 3, None, "-.666666"),
        (0.6999999, None, " .699999"),
        (19.5268, "##.##", "19.52"),
        (9.3063, "#.##", "9.30"),
        (0.01235155, ".######", ".012351"),
        (0.7, "#.##", "0.70"),
        (19.53, "##.##", "19.53"),
    ],
)
def test_kbasic_cuts(machine, mode, x, template, shown):
    m = machine("kbasic", mode)
    number = ("!", m.float_to_s(x))
    text = b"".join(m.using(template.encode(), [number])) if template else m.format(*number)
    assert text.decode() == shown


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("mode", ["period", "ieee"])
@settings(max_examples=60)
@given(st.text("0123456789.+-eEdD!#%& \t", max_size=30), st.text("#.,+-*$\\&@!^_ a", max_size=12))
def test_any_text_gives_a_number_or_a_basic_error(machine, dialect, mode, text, template):
    m = machine(dialect, mode)
    codes = set()
    try:
        number = m.val(text.encode())
        assert m.show(*number)[0] in " -"
        list(m.using(template.encode(), [number]))
    except BasicError as error:
        codes.add(error.code)
    assert codes <= {2, 5, 6, 13}
