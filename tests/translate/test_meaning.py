"""BASIC's meaning is kept where Python's differs. Each expected text was worked out by hand."""

import pytest


def words(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    ("listing", "expected"),
    [
        ("PRINT INT(-2.5);FIX(-2.5);CINT(2.5);CINT(-2.5)", "-3 -2 3 -3"),
        ("A=-7:PRINT A MOD 3;A\\2;7.5 MOD 3", "-1 -3 2"),
        ("A=2:PRINT A>1;(A>1)*5;-(A=2);NOT A;A AND 6", "-1 -5 1 -3 2"),
        ("F=(2>1):IF NOT F THEN PRINT 0 ELSE PRINT F*2", "-2"),
        ("PRINT -2^2;2^-1;2^3^2", "-4 0.5 64"),
        ("FOR I=1 TO 3:NEXT:PRINT I:FOR J=5 TO 1:NEXT:PRINT J", "4 5"),
        ("FOR X=0 TO 1 STEP .25:NEXT:PRINT X:FOR I=9 TO 1 STEP -3:NEXT:PRINT I", "1.25 0"),
        ("N=2:FOR I=1 TO N:N=5:PRINT I;:NEXT:PRINT I", "1 2 3"),
        ("FOR I=1 TO 5:I=I+1:PRINT I;:NEXT", "2 4 6"),
        ("FOR I=1 TO 2.5:PRINT I;:NEXT:FOR I=0 TO -.5:PRINT 9:NEXT", "1 2"),
        ('PRINT A;B(3);"[";C$;"]"', "0 0 []"),
        ("A(2)=5:A(3)=7:X=2.5:PRINT A(X);A(X-.1)", "7 5"),
        ("DEFINT I:I=2.5:PRINT I;I/2", "3 1.5"),
        ('A=1:A%=2:A#=3:A$="4":A(0)=5:PRINT A;A%;A#;A$;A(0)', "1 2 3 4 5"),
        ("F=1:FOR I=1 TO 25:F=F*I:NEXT:PRINT (F+1)-F", "0"),
        ("A%(1)=30000:K=A%(1):PRINT K^5;2^-A%(0)", "2.43e+22 1"),
        ('OPEN "O",1,"SCRN:":PRINT #1,5:CLOSE:OPEN "O",2,"B:X":CLOSE:PRINT 6', "5 6"),
        ('TIME$="01:02":PRINT LEFT$(TIME$,5);INT(TIMER/60)', "01:02 62"),
        ("FOR I=1 TO 2:PRINT I;:IF POS(0)>70 THEN PRINT\nNEXT", "1 2"),
        ('PRINT USING "#.#- #.#+";-1.25;2', "1.3- 2.0+"),
        ("X=3:DEF FNA(X)=X+FNB(1):DEF FNB(Y)=X*10+Y:PRINT FNA(2)", "33"),
        ("DEF FNA(X)=X+1:PRINT FNA(1):DEF FNA(X)=X*5:PRINT FNA(1)", "2 5"),
        ("I=1:A(1)=2:SWAP I,A(I):PRINT I;A(1);A(2)", "2 1 0"),
        (
            'READ A,B$,C$,D:RESTORE 20:READ E:PRINT A;B$;" ";C$;D;E:DATA 1,007\nDATA 5,.5',
            "1 007 5 0.5 5",
        ),
        ("A=1:DIM B(2):B(1)=3:CLEAR:PRINT A;B(7)", "0 0"),
        ("DIM A(1):A(1)=4:ERASE A:PRINT A(1);A(9)", "0 0"),
        ('PRINT USING "#.## ## +#.#";.125;2.5;.25', "0.13 3 +0.3"),
        ('F$="##.#":GOSUB 20:F$="#.###":GOSUB 20:END\nPRINT USING F$;1/8:RETURN', "0.1 0.125"),
        ('PRINT USING "###";100;200', "100 200"),
        (
            'PRINT "["+STR$(.5)+STR$(-1E-9)+STR$(1E7)+"]";LEN(STR$(12));VAL(" 1 2x")',
            "[ .5-1E-09 1E+07] 3 12",
        ),
        ('A$="ABCD":MID$(A$,2)="xy":PRINT A$;RIGHT$(A$,0);MID$(A$,4,9);INSTR(A$,"y")', "AxyDD 3"),
        ("FOR K=0 TO 3:ON K+.4 GOSUB 20,30:NEXT:END\nPRINT 1;:RETURN\nPRINT 2;:RETURN", "1 2"),
        ("N=4:F=1:GOSUB 20:PRINT F:END\nIF N>1 THEN F=F*N:N=N-1:GOSUB 20\nRETURN", "24"),
        ("GOSUB 30:PRINT 1\nPRINT 2:END\nRETURN 20", "2"),
        (
            'OPEN "O",1,"T":PRINT #1,1/3;2:WRITE #1,"a,b",5:CLOSE:OPEN "I",1,"t"\n'
            "INPUT #1,A,B,C$,D:PRINT A*3;B;C$;D;EOF(1)",
            "0.9999999 2 a,b 5 -1",
        ),
    ],
)
def test_meaning(pair, listing, expected, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert words(pair(listing).agreeing_output()) == expected


@pytest.mark.parametrize(
    "listing",
    [
        "A(10)=7:I=0:PRINT A(I-1)",
        "OPTION BASE 1:DIM A(3):I=0:PRINT A(I)",
        "X=-8:PRINT X^(1/3)",
        "X=200:A%=X*X:PRINT A%",
        'A$="123":N=-1:PRINT LEFT$(A$,N)',
        "GOTO 30\nFOR I=1 TO 2\nNEXT I:PRINT 5",
        "RETURN",
        "K=-1:ON K GOTO 10:PRINT 5",
        "IF A=0 THEN 99 ELSE PRINT 1",
    ],
)
def test_where_the_listing_fails_the_script_prints_no_number(pair, listing):
    assert pair(listing).agreeing_output() == ""


@pytest.mark.parametrize("listing", ["PRINT 1/A", "PRINT 1/A(1)", "PRINT EXP(1000+A)"])
def test_the_script_stops_where_basic_went_on_with_its_largest_number(pair, listing):
    run = pair(listing).run_script()
    assert (run.screen, bool(run.failure)) == ("", True)


def test_answers_are_read_as_basic_reads_them(pair):
    listing = 'INPUT "N";N%:INPUT A,B$:INPUT I,T(I):LINE INPUT L$:PRINT N%;A;B$;T(2);L$'
    answers = ["x", "2.5", "1", '1D1,"p, q"', "2,", " a,b"]
    shown = pair(listing).agreeing_output(answers)
    assert shown.count("?Redo from start") == 2
    assert shown.splitlines()[-1] == "3 10 p, q 0  a,b"


def test_answers_may_come_from_a_file_as_people_save_it(pair):
    run = pair("INPUT A:INPUT B,C:PRINT A;B;C").run_script(["\ufeff1\r", "－２，３\r"])
    assert run.screen.endswith("\n1 -2 3\n")


def test_a_count_with_a_fraction_is_refused_and_not_rounded(pair):
    listing = "INPUT N:FOR I=1 TO N:A(I)=I:NEXT:PRINT A(N-1)"
    assert (
        pair(listing).run_script(["2.5"]).failure == "ArithmeticError: a count is needed, not 2.5"
    )
    assert pair(listing, fractions=True).agreeing_output(["2.5"]).endswith("\n2\n")


def test_a_loop_round_inkey_waits_for_a_key(pair):
    listing = 'IF INKEY$<>"" THEN 10\nK$=INKEY$:IF K$="1" THEN 40\nGOTO 20\nPRINT VAL(K$)+1'
    assert pair(listing).agreeing_output(["x", "1"]) == "2\n"


def test_keys_that_are_left_over_are_forgotten_at_a_question(pair):
    listing = "A$=INPUT$(1):INPUT B:C$=INPUT$(1):PRINT A$;B;C$"
    assert pair(listing).agreeing_output(["12", "3", "4"]).endswith("1 3 4\n")


def test_kanji_count_as_two_bytes(pair):
    listing = 'A$="魚A類":PRINT LEN(A$);MID$(A$,4,2);INSTR(A$,"A")'
    assert words(pair(listing, "n88-86").agreeing_output()) == "5 類 3"


def test_k_basic_cuts_its_digits_and_takes_answers_in_turn(pair):
    listing = 'Input A ; " " ; B\nPrint using "#.##" ; A/B'
    assert pair(listing, "kbasic").agreeing_output(["2", "3"]).endswith("0.66\n")


def test_supplied_data_and_cont(pair):
    translated = pair("READ A,B,C:STOP:PRINT A;B;C\nDATA\nDATA 9", data=["1", "2"], cont=True)
    assert words(translated.agreeing_output()) == "1 2 9"


def test_the_code_after_a_pause_is_kept(pair, monkeypatch):
    translated = pair("PRINT 1:STOP\nPRINT 2:GOSUB 30:STOP\nPRINT 3:RETURN")
    assert translated.agreeing_output() == "1\n"
    monkeypatch.setattr("sys.argv", ["script.py", "--cont"])
    assert translated.run_script().screen == "1\n2\n3\n"


def test_the_printer_is_kept_apart_from_the_screen(pair):
    run = pair("PRINT 1:LPRINT 2").run_script()
    assert (run.screen, run.printer) == ("1\n", "2\n")


def test_tab_finds_its_column_across_statements(pair):
    shown = pair('FOR I=1 TO 3:PRINT TAB(I*I);"*";:NEXT').agreeing_output()
    assert shown == "*  *    *"
