import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asprinted.errors import BasicError

# Measured on the PC-8801 ROM by uraraworks/PC88Behavior: expected_l4_pusing*.tsv.
VALUES = ["0", "12", "-12", "1.125", "1.25", "-1.25", "999.5", "123456"]
PC88 = {
    "###": "  0| 12|-12|  1|  1| -1|%1000|%123456",
    "##.##": " 0.00|12.00|%-12.00| 1.13| 1.25|-1.25|%999.50|%123456.00",
    "##,###.#": "     0.0|    12.0|   -12.0|     1.1|     1.3|    -1.3|   999.5|%123,456.0",
    "+###.#": "  +0.0| +12.0| -12.0|  +1.1|  +1.3|  -1.3|+999.5|%+123456.0",
    "###.#+": "  0.0+| 12.0+| 12.0-|  1.1+|  1.3+|  1.3-|999.5+|%123456.0+",
    "###.#-": "  0.0 | 12.0 | 12.0-|  1.1 |  1.3 |  1.3-|999.5 |%123456.0 ",
    "**###.#": "****0.0|***12.0|**-12.0|****1.1|****1.3|***-1.3|**999.5|%123456.0",
    "$$###.#": "$$  0.0|$$ 12.0|$$-12.0|$$  1.1|$$  1.3|$$ -1.3|$$999.5|$$%123456.0",
    "**$": "*0$|12$|%-12$|*1$|*1$|-1$|%1000$|%123456$",
    r"\\###.#": r"   \0.0|  \12.0| -\12.0",
    r"**\###.#": r"****\0.0|***\12.0|**-\12.0",
    "##.##^^^^": " 0.00E+00| 1.20E+01|-1.20E+01| 1.13E+00| 1.25E+00|-1.25E+00|10.00E+02| 1.23E+05",
}


@pytest.mark.parametrize("template", PC88)
def test_pc88_numbers(machine, template):
    want = PC88[template].split("|")
    assert [machine("n88").fill(template, x) for x in VALUES[: len(want)]] == want


@pytest.mark.parametrize(
    ("dialect", "template", "items", "want"),
    [
        ("n88", "!", [b"abcde", b""], "a "),
        ("n88", "&  &", [b"a", b"abcde"], "a   abcd"),
        ("n88", "@/", [b"", b"abcde"], "/abcde/"),
        ("n88", "##.##^^^^", ["12.5#"], " 1.25D+01"),
        ("n88", "##.##^^^^", ["-999.5"], "%-10.00E+02"),
        ("n88", "###", ["2.5", "-2.5"], "  3 -3"),
        ("n88", "_#_!_&_##", ["1"], "#!&#1"),
        ("n88", "##_", ["1"], " 1_"),
        ("n88", "++##", ["1"], "+ +1"),
        ("n88", "##^^^", ["1"], " 1^^^"),
        ("n88", "##.", ["1"], " 1."),
        ("n88", "[##]", ["1", "2", "-3"], "[ 1][ 2][-3]"),
        ("n88", "a## b## c", ["1"], "a 1 b"),
        ("n88", "#" * 24, ["1"], " " * 23 + "1"),
        ("n88", "#.##", ["-.5"], "-.50"),
        ("n88", "##", ["-1e20"], "%-1E+20"),
        ("gw", "\\ \\&@", [b"abcde", b"xy"], "abcxy@"),
        ("gw", "##.##^^^^", ["999.5"], " 1.00E+03"),
        ("gw", "**$#,###.##-", ["-1234.5"], "**$1,234.50-"),
        ("gw", "#.#########", ["7.369805E-02"], "0.073698050"),
        ("gw", "#^^^^", ["1", "0"], " E+01 E+00"),
        ("gw", "$$##", ["-10000", "-10000#"], "%$10000%-$10000"),
        ("gw", "##.#", ["1e-20", "-.01"], " 0.0-0.0"),
    ],
)
def test_fields_and_text(machine, dialect, template, items, want):
    assert machine(dialect).fill(template, *items) == want


def test_second_bytes_of_kanji_are_not_fields(machine):
    """These end in the bytes of @, _ and the yen sign."""
    assert machine("n88").fill("\u3000農表\\ ##", "5", kanji=True) == "\u3000農表\\  5"


@pytest.mark.parametrize(
    ("template", "items", "before", "code"),
    [
        (b"abc", [("%", 1)], b"abc", 5),
        (b"", [("%", 1)], b"", 5),
        (b"#" * 25, [("%", 1)], b"", 5),
        (b"##/!", [("%", 1), ("%", 2)], b" 1/", 13),
        (b"##", [("$", b"a")], b"", 13),
        (b"<#>", [("%", 1), None], b"<1><", 11),
    ],
)
def test_text_before_an_error_is_kept(machine, template, items, before, code):
    def values():
        for item in items:
            if item is None:
                raise BasicError(11)
            yield item

    shown = []
    with pytest.raises(BasicError) as caught:
        shown.extend(machine("n88").using(template, values()))
    assert (b"".join(shown), caught.value.code) == (before, code)


@pytest.mark.parametrize("dialect", ["n88", "gw", "kbasic"])
@settings(max_examples=80)
@given(
    left=st.integers(1, 10),
    decimals=st.integers(0, 8),
    carets=st.sampled_from(["", "^^^^"]),
    text=st.builds(
        "{}{}{}".format, st.integers(-999999, 999999), st.sampled_from("ed"), st.integers(-9, 9)
    ),
)
def test_a_filled_field_reads_back(machine, dialect, left, decimals, carets, text):
    template = "+" + "#" * left + "." + "#" * decimals + carets
    shown = machine(dialect).fill(template, text)
    assert len(shown) == len(template) or shown.startswith("%")
    digits, _, power = shown.lstrip("%").replace("D", "E").partition("E")
    scale, true = 10.0 ** int(power or 0), float(text.replace("d", "e"))
    place = scale * 10.0**-decimals * (1 if dialect == "kbasic" else 0.5)
    assert abs(float(digits) * scale - true) <= place + abs(true) * 1e-6
