"""The choice among look-alikes, on rows whose shapes are made up."""

import pytest

from asprinted.proofread.reading import listings_of
from asprinted.proofread.result import Choice, ScannedLine
from asprinted.proofread.sight import own_costs
from asprinted.scan.document import Document
from asprinted.scan.rows import Extent, Glyph, Place, Row, Shape, known


def proofread(text, **misread):
    """Each Greek letter is one shape, with the votes given to its name. `\\f` ends a column."""
    shapes = {mark: Shape(votes, text.count(mark)) for mark, votes in misread.items()}
    rows = [
        Row(
            Place("page", 1, column),
            [Glyph(shapes.get(c) or known(c)) for c in row.lstrip()],
            len(row) - len(row.lstrip()),
            len(row),
        )
        for column, block in enumerate(text.split("\f"))
        for row in block.splitlines()
    ]
    [listing] = listings_of(Document("page", rows, []))
    return listing


def printed(lines, width=40):
    """The rows of a printer, under three lines that show its width."""
    lines = [f"{n} PRINT {'1+' * (width // 2)}{n * 111}" for n in range(1, 4)] + lines
    rows = (line[at : at + width] for line in lines for at in range(0, len(line), width))
    return "\n".join(map(str.rstrip, rows))


@pytest.mark.parametrize(
    ("text", "seen", "printed"),
    [
        ("1α A=2α\n2α PRINT A\n3α END", "@", "0"),
        ("10 A=SIN(2α\n20 PRINT (A+1α*2\n30 END", ">", ")"),
        ("10 FαR I=1 TO 2\n20 PRINT LαG(I)\n30 NEXT", "0", "O"),
        ("10 FOR I=1 TO 2\n20 PRINT Iα\n30 NEXT I\n40 PRINT Iα2α3", ":", ";"),
        ("10 GOTO 1α0\n20 GOSUB 1α0\n30 END\n150 RETURN", "S", "5"),
    ],
)
def test_sense_overrules_a_recogniser_that_is_sure(text, seen, printed):
    assert proofread(text, α={seen: 1.0}).text == text.replace("α", printed) + "\n"


def test_a_name_that_is_never_set_loses_to_one_that_is():
    listing = proofread("10 V=2\n20 PRINT α*3\n30 END", α={"U": 0.7, "V": 0.3})
    assert listing.lines[1].text == "20 PRINT V*3"


def test_a_doubtful_digit_is_marked_although_both_readings_parse():
    listing = proofread("10 A=1.α5\n20 PRINT A\n30 END", α={"3": 0.97, "8": 0.03})
    [line] = listing.doubtful
    assert line.text == "10 A=1.35"
    assert line.doubts[0][:3] == (7, 8, ("8",))


def test_a_close_call_that_the_grammar_settles_is_not_marked():
    listing = proofread("10 A=1\n20 PRαNT A\n30 END", α={"1": 0.5, "I": 0.5})
    assert (listing.lines[1].text, listing.doubtful) == ("20 PRINT A", ())


def test_one_typewriter_key_for_two_characters():
    listing = proofread("10 FαR I=1 Tα 2α\n20 PRINT LαG(I)*1αα\n30 NEXT\n40 END", α={"O": 1.0})
    assert listing.text == "10 FOR I=1 TO 20\n20 PRINT LOG(I)*100\n30 NEXT\n40 END\n"


def test_code_is_not_made_cheap_by_turning_it_into_a_comment():
    text = "10 READ N\n20 PRINT αN=α;N\n30 PRINT αA(α;N;α)α\n40 DATA 2"
    assert proofread(text, α={'"': 0.9, "'": 0.1}).text == text.replace("α", '"') + "\n"


def test_numbers_out_of_order_are_marked():
    listing = proofread("10 A=1\n20 B=2\n80 C=3\n40 D=4\n50 PRINT A+B+C+D\n60 END")
    assert [line.number for line in listing.doubtful] == [80, 40]


def test_other_readings_come_likeliest_first():
    choices = (Choice(1, 3, 4, "B"), Choice(2.5, 3, 4, "C"), Choice(2, 5, 6, "77"))
    readings = ScannedLine("10 A=1", 1, choices=choices).readings()
    assert list(readings) == ["10 B=1", "10 A=77", "10 C=1", "10 B=77", "10 C=77"]


def test_a_fault_is_not_made_to_hide_names_that_are_never_used():
    text = "10 READ A,B,α,D,E,F,G,H,I,J,K,L\n20 PRINT A\n30 END"
    assert proofread(text, α={"C": 1.0}).text == text.replace("α", "C") + "\n"


def test_a_rare_sign_is_not_overruled_for_being_repeated():
    text = "".join(f"{n}0 A={n} 'α  *  α\n" for n in range(1, 10))
    assert proofread(text, α={"|": 1.0}).text == text.replace("α", "|")


def test_much_arithmetic_on_truth_is_not_dearer_than_a_fault():
    text = "10 READ X,Y\n20 α=(X<0)+(X>9)+(Y<0)+(Y>9)+(X=Y)+(X=5)+(Y=5)\n30 END"
    assert proofread(text, α={"Q": 1.0}).text == text.replace("α", "Q") + "\n"


def test_a_habit_of_the_author_does_not_overrule_a_clear_glyph():
    text = "".join(f"{n}0 DATA {n}α,{n}α,{n}α\n" for n in range(2, 6))
    assert proofread(text, α={"G": 1.0}).text == text.replace("α", "G")


def test_code_that_was_made_a_comment_stays_one():
    text = "10 M=2:N=3\n20 PSET (M,N):αCIRCLE (M,N),12,3:PAINT (M,N),2,3:M=N*2\n30 END"
    assert proofread(text, α={"'": 0.99, " ": 0.01}).text == text.replace("α", "'") + "\n"


@pytest.mark.parametrize(
    ("line", "rest"),
    [
        ("400 A=1:B=2:C=3:D=4:E=5:GOSUB 4", "10:GOTO 420"),
        ("400 A=1:B=2:C=3:DE=4:LOCATE 10,", "405 : PRINT A"),
        ("400 A=1:B=2:C=3:D=45:FOR I=1 TO", " 1000:NEXT"),
    ],
)
def test_digits_after_a_cut_do_not_start_a_line(line, rest):
    after = "410 IF A THEN PRINT A;B;C;D;E;F\n:RETURN\n420 END\n"
    listing = proofread(f"380 CLS\n390 PRINT\n{line}\n{rest}\n{after}")
    assert [each.number for each in listing.lines] == [380, 390, 400, 410, 420]
    assert listing.lines[2].text == line + rest


def test_a_line_with_no_blank_after_its_number_may_follow_a_full_row():
    text = "10 PRINT 1\n20 A=1:B=2:C=3:D=4:E=5:GOSUB 30\n30'THE REST\n40 PRINT A\n50 RETURN\n"
    assert proofread(text).text == text


def test_a_jump_that_was_cut_from_its_target_does_not_start_a_line():
    line, rest = "450 A=1:B=2:C=3:D=4:E=567:GOTO ", "440 'AGAIN"
    after = "460 IF A THEN PRINT A;B;C;D;E;F\n:RETURN\n470 END\n"
    listing = proofread(f"430 CLS\n440 PRINT\n{line.rstrip()}\n{rest}\n{after}")
    assert [each.number for each in listing.lines] == [430, 440, 450, 460, 470]
    assert listing.lines[2].text == line + rest


def test_a_fault_is_not_made_to_hide_the_odd_items_of_data():
    items = "MAIN.BAS,AGES.DAT,FISH.TXT,GROW.PRN,YEAR.CSV,NETS.OLD,BOAT.NEW,PORT.TMP"
    text = f"10 READ A$\n20 αATA {items}\n30 PRINT A$\n40 END"
    assert proofread(text, α={"D": 0.999, ")": 0.001}).text == text.replace("α", "D") + "\n"


def test_single_letters_in_data_are_not_odd():
    text = "10 READ A$\n20 DATA j,k,α,m,n\n30 PRINT A$\n40 END"
    assert proofread(text, α={"l": 0.9, "1": 0.1}).text == text.replace("α", "l") + "\n"


def test_a_tune_does_not_overrule_a_clear_letter():
    tunes = "".join(f'{n}0 PLAY "t1{n}0α{n}o3ce{n}α1{n}g"\n' for n in range(1, 7))
    text = f'{tunes}70 PRINT "weαα"\n'
    assert proofread(text, α={"l": 0.97, "7": 0.03}).text == text.replace("α", "l")


def test_a_common_shape_that_only_strings_overrule_is_marked():
    text = "".join(f'{n}0 PRINT "k{n}0α{n}z{n}α1{n}"\n' for n in range(1, 8))
    listing = proofread(text, α={"S": 1.0})
    assert ["S" in line.text or bool(line.doubts) for line in listing.lines] == [True] * 7


def test_a_comment_of_stars_stays_one():
    text = "10 T=1 α ********** START **********\n20 PRINT T\n30 END"
    assert proofread(text, α={"'": 1.0}).text == text.replace("α", "'") + "\n"


@pytest.mark.parametrize(
    "rows",
    [
        '10 PRINT "THIS PROGRAM NEEDS THE\nCOLOUR CARD"\n20 PRINT "AN ERROR CAME IN LINE:\nNO";E',
        '10 PRINT "WRITE THIS NUMBER DOWN.\n  PRESS RETURN"\n20 PRINT E',
    ],
    ids=["two rows that end alike by chance", "a late start"],
)
def test_blanks_at_a_cut_are_in_doubt_while_the_width_is(rows):
    assert proofread(f"{rows}\n30 PRINT\n40 END").lines[0].doubts


def test_a_full_row_at_the_foot_of_a_column_may_have_lost_its_rest():
    full = f"40 PRINT {'1+' * 15}4"
    assert not proofread(f"{printed([full])}\n50 PRINT\n60 END").doubtful
    [line] = proofread(f"{printed([full])}\f50 PRINT\n60 END").doubtful
    assert line.text == full


@pytest.mark.parametrize(
    "line",
    [
        f"310 A={'1+' * 13}1:GOTO 320   ' end",
        f"310 A={'1+' * 15}1   ' first",
        f"310 IF A={'1+' * 11}1 THEN   PRINT 1",
    ],
    ids=["digits and a comment", "a comment", "a branch"],
)
def test_the_rest_of_a_cut_line_is_no_line_of_its_own(line):
    listing = proofread(printed([line, "320 END"]))
    assert [each.text for each in listing.lines[3:]] == [line, "320 END"]


def test_a_tune_in_data_keeps_its_octaves():
    text = "".join(f'{n}0 DATA " α1Bα2D{n}α3F{n}α1B "\n' for n in range(1, 8))
    assert proofread(text, α={"O": 0.8, "0": 0.2}).text == text.replace("α", "O")


def test_a_dot_is_too_narrow_for_an_underscore():
    dot = Shape({"_": 0.6, ".": 0.4}, 20, Extent(0.15, -0.04, 0.22))
    assert next(iter(own_costs(dot))) == "."


def test_an_old_style_five_hangs_below_the_line():
    five = Shape({"5": 0.96, "s": 0.02, "§": 0.02}, 11, Extent(0.61, -0.25, 0.4))
    assert next(iter(own_costs(five))) == "5"


def test_both_ends_of_a_square_looking_bracket_change_together():
    text = "10 DIM Aα3β\n20 Aα1β=SQRα2β*α1+3β\n30 PRINT Aα1β"
    listing = proofread(text, α={"[": 0.9, "(": 0.1}, β={"]": 0.9, ")": 0.1})
    assert listing.text == text.replace("α", "(").replace("β", ")") + "\n"


def test_open_strings_are_no_habit_if_they_are_empty():
    """Their text has more likely been lost."""
    rows = [f'{n}0 PRINT "αLL FISH' for n in range(1, 6)] + ['60 PRINT TαB(9);"']
    listing = proofread("\n".join(rows), α={"A": 0.999, "4": 0.001})
    assert [line.text for line in listing.doubtful] == ['60 PRINT TAB(9);"']


def test_brackets_in_strings_are_not_outvoted_by_a_few_in_code():
    text = '10 Aα1β=Bα2β+Cα3β\n20 PRINT "αAβ αBβ αCβ αDβ αEβ"\n30 END'
    listing = proofread(text, α={"[": 0.9, "(": 0.1}, β={"]": 0.9, ")": 0.1})
    assert listing.lines[1].text == '20 PRINT "[A] [B] [C] [D] [E]"'
