import json

import pytest

import asprinted
from asprinted.source.errata import apply_errata
from asprinted.source.paper import find_listings
from asprinted.verify.case.catalog import builtin_cases
from asprinted.verify.case.inputs import expand
from asprinted.verify.case.reader import load_case
from asprinted.verify.digits.conditions import Conditions
from asprinted.verify.digits.rounding import stable_digits

INTEGERS = """\
10 A=0:B=1
20 FOR I=1 TO 28:C=A+B:A=B:B=C:PRINT I;C;I\\3;I MOD 7;I*I;C*2/2;I^2:NEXT I
30 RANDOMIZE 5:PRINT INT(RND*1000);TIME$
"""
CANCELLING = '10 INPUT N\n20 PRINT "差";(1+1/N)-1\n30 PRINT N*2\n'


def digits_of(listing, dialect="n88", inputs=()):
    return stable_digits(asprinted.loads(listing, dialect=dialect), Conditions(inputs))[0]


@pytest.mark.parametrize("dialect", ["n88", "n88-86", "gw"])
def test_every_digit_of_an_integer_program_is_stable(dialect):
    found = digits_of(INTEGERS, dialect)
    assert len(found.numbers) > 7 * 28
    assert all(number.stable == number.digits for number in found.numbers)
    assert found.branches == ()


def test_theta_of_the_daily_example_has_four_or_five_stable_digits(shared):
    example = load_case(builtin_cases()["tag_mortality"]).examples[1]
    original = example.listings["original"]
    scan = find_listings((shared / "papers" / "kitada.txt").read_text("utf-8"))[0].text
    answers = expand(original.answers, example.inputs)
    found = digits_of(apply_errata(scan, original.errata), "kbasic", answers)
    (theta,) = (number for number in found.numbers if number.text.startswith("82.2"))
    assert theta.stable in (4, 5)


def test_a_result_lost_to_rounding_has_no_stable_digit():
    (zero,) = digits_of("10 A=1E+08:PRINT (A+.25)-A").numbers
    assert (zero.text, zero.stable, zero.binary64) == ("0", 0, ".25")


def test_different_branches_are_told_and_the_screens_still_line_up():
    found = digits_of('10 A=1E+08\n20 IF A+1>A THEN 40\n30 PRINT "LOST";1\n40 PRINT "END";5')
    branch = found.branches[0]
    assert (branch.run, branch.line, branch.period_next, branch.next) == ("binary64", 20, 30, 40)
    assert [(n.text, n.stable, n.matched) for n in found.numbers] == [
        ("1", 0, False),
        ("5", 1, True),
    ]


def test_the_command_marks_digits_under_the_screen(command_line, tmp_path):
    (tmp_path / "x.bas").write_text(CANCELLING, "utf-8")
    (tmp_path / "answers").write_text("3000\n")
    arguments = ("digits", tmp_path / "x.bas", "--dialect", "n88", "--input", tmp_path / "answers")
    result = command_line(*arguments)
    assert result.status == 0
    assert [line.rstrip() for line in result.out.splitlines()[1:4]] == [
        "差 3.33309E-04",  # 2796 / 2^23
        "       ^^^  3 of 6 stable; binary64 gives 3.33333E-04",
        " 6000",
    ]
    assert "All runs take the same branches." in result.out
    numbers = json.loads(command_line(*arguments, "--json").out)["numbers"]
    assert [number["stable"] for number in numbers] == [4, 3, 4]


def test_each_run_gets_fresh_copies_of_the_data_files(command_line, tmp_path):
    (tmp_path / "n.dat").write_text("7\n")
    (tmp_path / "x.bas").write_text(
        '10 OPEN "N.DAT" FOR INPUT AS #1:INPUT #1,N:CLOSE:PRINT N\n'
        '20 OPEN "N.DAT" FOR OUTPUT AS #1:PRINT #1,N+1:CLOSE\n'
    )
    result = command_line("digits", tmp_path / "x.bas", "--dir", tmp_path)
    assert "Every printed digit is stable." in result.out
    assert (tmp_path / "n.dat").read_text() == "7\n"


@pytest.mark.parametrize(("listing", "status"), [("10 PRINT 1/3:GOTO 5", 1), ("10 GOTO 10", 3)])
def test_the_status_is_that_of_the_period_run(command_line, tmp_path, listing, status):
    (tmp_path / "x.bas").write_text(listing)
    assert command_line("digits", tmp_path / "x.bas", "--timeout", 0.2).status == status


def test_a_table_that_gains_a_row_does_not_shift_the_numbers_after_it():
    found = digits_of("10 FOR F=.1 TO 1.5 STEP .2\n15 PRINT F,7:NEXT\n20 PRINT 11:PRINT 12")
    assert found.branches
    assert [(n.text, n.stable) for n in found.numbers[-2:]] == [("11", 2), ("12", 2)]


def test_the_command_shows_where_the_dialects_differ(command_line, tmp_path):
    (tmp_path / "x.bas").write_text("10 PRINT 5\n20 PRINT 2/3\n")
    result = command_line("digits", tmp_path / "x.bas", "--dialect", "n88")
    assert "gw prints 1 number differently:\n    row 2: .6666667 for .666667" in result.out
    assert "n88-86 prints the same numbers." in result.out
