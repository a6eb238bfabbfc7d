import pytest

from asprinted import limits
from asprinted.errors import InputError, LimitError
from asprinted.source.reader import parse_listing

CLEAN = '10 A=1\n20 PRINT "A=";A\n'


def lines(data, **options):
    return [(line.number, line.text) for line in parse_listing(data, **options).lines]


def test_lines_keep_their_order_repeats_and_places():
    listing = parse_listing("\n  20   B=2\n10A=1\n20\n")
    assert listing.lines == ((20, "   B=2", 2, 5), (10, "A=1", 3, 3), (20, "", 4, 3))
    assert (listing.dialect_hint, listing.notes) == (None, ())


def test_unnumbered_rows_follow_after_a_newline_for_each_row():
    text = "10 If A then\n  Let B = 1\n\n  End\n20 DATA 1,2,\n3,4\n"
    assert lines(text) == [(10, " If A then\n  Let B = 1\n\n  End"), (20, " DATA 1,2,\n3,4")]


@pytest.mark.parametrize(
    "above",
    [
        "Catch equation",
        "1987 Kitada's program",
        "1987 Data analysis program",
        "1987年 標識再捕",
        "3 species model",
        "2-D plot",
        "1. Program",
        "19870902 VERSION B",
        "LIST",
        "# Listing\n\n```basic",
    ],
)
def test_a_title_is_dropped_with_a_note(above):
    listing = parse_listing(f"{above}\n{CLEAN}")
    assert listing.text() == CLEAN
    assert above.split("\n")[0] in listing.notes[0]


@pytest.mark.parametrize(
    "first", ['5 PRlNT "X"', "1O REM", "5 FOO", "30 PRINT A", "2000 DATA ANALYSIS", "5 P0KE 1,2"]
)
def test_a_damaged_or_misplaced_first_line_is_no_title(first):
    assert parse_listing(f"{first}\n{CLEAN}").text() == f"{first}\n{CLEAN}"


def test_a_first_line_with_an_unreadable_number_is_kept_as_line_0():
    assert lines("l0 DIM A(5)\n20 END")[0] == (0, "l0 DIM A(5)")


@pytest.mark.parametrize("below", ["Ok", "RUN\nOk", "SYSTEM", 'SAVE "X",A', "```"])
def test_a_trailing_prompt_is_dropped_with_a_note(below):
    listing = parse_listing(CLEAN + below)
    assert listing.text() == CLEAN
    assert listing.notes[0].startswith("<text>:3:")


def test_prose_after_the_closing_fence_is_dropped():
    assert parse_listing(f"```\n{CLEAN}```\nIt prints\n1 line of text.\n").text() == CLEAN


@pytest.mark.parametrize(
    "data", ["", b"\x1a", " \n\n", "PRINT 1\n", "A=1\nPRINT A\nGOTO 2\n", "Some\nplain\nwords"]
)
def test_a_file_with_no_numbered_line_is_refused(data):
    with pytest.raises(InputError, match=r"x\.bas: not a BASIC listing"):
        parse_listing(data, name="x.bas")


def test_a_program_with_labels_and_no_numbers_is_numbered_by_row():
    listing = parse_listing("*AGAIN\n\n  A=A+1\nIF A<3 GOTO *AGAIN\n")
    assert listing.text() == "1 *AGAIN\n3   A=A+1\n4 IF A<3 GOTO *AGAIN\n"
    assert "no line numbers" in listing.notes[0]


@pytest.mark.parametrize("feed", [b"\n", b"\n\r"])
def test_a_line_feed_inside_a_line_is_kept(feed):
    listing = parse_listing(b"10 IF A THEN" + feed + b"  B=1\r\n20 END\r\n")
    assert [line.text for line in listing.lines] == [" IF A THEN\u2028  B=1", " END"]
    assert listing.charset.encode("\u2028") == b"\n"
    assert parse_listing(listing.text().encode()).lines == listing.lines


@pytest.mark.parametrize(
    "data",
    [
        b"10 A=1\n20 B=2\r\n30 C=3\r\n",
        b"10 A=1\r20 B=2\n30 C=3\r\n",
        b"10 A=1\r\n\n20 B=2\r\n30 C=3\n",
        b"10 A=1\n\r20 B=2\n\r30 C=3\n\r",
        b"10 A=1\r\r\n20 B=2\r\r\n30 C=3\r\r\n",
        b"10 A=1\r\n20 B=2\r\n30 C=3\x1a\x00\xe5\xe5",
        b"10 A=1\r\n20 B=2\r\n30 C=3\r\n\0\0\0",
    ],
)
def test_line_endings_and_padding_change_nothing(data):
    assert lines(data) == [(10, " A=1"), (20, " B=2"), (30, " C=3")]


def test_ctrl_z_in_a_string_is_a_character():
    assert lines(b'10 A$="\x1a"\r\n20 END\r\n\x1a') == [(10, ' A$="\x1a"'), (20, " END")]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("１０\u3000ＰＲＩＮＴ（Ａ−１）＊２", "10 PRINT(A-1)*2"),
        ("10 PRINT “Ａ − Ｂ”；X–1", '10 PRINT "Ａ − Ｂ";X-1'),
        ("10 PRINT ”A”;“B“", '10 PRINT "A";"B"'),
        ('10 PRINT "A”;X;"B"', '10 PRINT "A";X;"B"'),
        ('10 PRINT "say “hi”"；X', '10 PRINT "say “hi”";X'),
        ("10 DATA Ａ，−1:Ｂ＝１", "10 DATA Ａ，−1:B=1"),
        ("10 Ａ＝１ ’ Ａ−Ｂ", "10 A=1 ' Ａ−Ｂ"),
        ("10 ＲＥＭ Ａ", "10 REM Ａ"),
        ("10 /Ｆ，Ｍ", "10 /Ｆ，Ｍ"),
        ("10 Print ｜（日）｜ ； K／２", "10 Print |（日）| ; K/2"),
        ("10 A=7¥2+7￥2ー1", "10 A=7\\2+7\\2-1"),
        ("10 REMAIN＝DATA1＋１", "10 REMAIN=DATA1+1"),
    ],
)
def test_typography_is_undone_in_code_alone(typed, meant):
    assert parse_listing(typed).text() == meant + "\n"


def test_the_line_limit_holds_for_a_row_and_for_its_continuations():
    longest = "20 '".ljust(limits.LINE_CHARACTERS, "x")
    assert len(parse_listing(f"10 END\n{longest}").lines) == 2
    with pytest.raises(LimitError, match=r":2: the line is longer"):
        parse_listing(f"10 END\n{longest}x")
    with pytest.raises(LimitError, match="line 10, with the unnumbered rows"):
        parse_listing("10 END\n" + "A=1\n" * 2000)
    with pytest.raises(LimitError, match="more rows"):
        parse_listing("10 END\n" * 300_000)


def test_a_program_whose_title_alone_has_a_number():
    listing = parse_listing("100 ' sample\nA=1\nB=2\nPRINT A+B\n")
    assert [line.number for line in listing.lines] == [1, 2, 3, 4]
    assert "only its title" in listing.notes[0]
    assert len(parse_listing("100 ' sample\nA=1\nB=2\nGOTO 100\n").lines) == 1


def test_gw_ends_a_line_at_a_zero_byte_and_not_at_a_rare_lone_line_feed():
    data = b"10 REM a long enough first line, so that the file is plainly a text file\r\n"
    data += b"20 A=1\0:A=2\r\n30 REM\n40 A=3\r\n50 END\r\n"
    listing = parse_listing(data, dialect="gw")
    assert [line.text for line in listing.lines[1:]] == [" A=1", " REM\u202840 A=3", " END"]
    assert "line 40 is part of the line above" in listing.notes[0]
    assert len(parse_listing(data, dialect="n88").lines) == 5
