"""The scripts read like Python, and a listing's text cannot become code."""

import ast
import subprocess
import sys
from textwrap import dedent

import pytest

from asprinted.errors import LimitError
from asprinted.translate.notes import Topic, UntranslatableError
from asprinted.translate.structure import knots

BISECTION = """
    10 INPUT A,B,C
    100 REM BISECT FOR THE ROOT
    110 X=(A+B)/2:GOSUB 300
    120 IF ABS(F)<1E-5 THEN 160
    130 IF F>0 THEN B=X:GOTO 110
    140 A=X
    150 GOTO 110
    160 PRINT USING "ROOT ##.###";X:END
    300 F=EXP(X)-C:RETURN
"""
KNOT = "IF A THEN 30\nB=B+1\nC=C+2:PRINT B;C\nIF B<3 THEN 20"


def has(translated, code):
    """Whether these rows stand in the script at some depth."""
    rows = dedent(code).strip("\n").splitlines()
    return any(
        "\n".join(" " * depth + row for row in rows) in translated.code for depth in (0, 4, 8)
    )


def test_bisection(pair):
    translated = pair(BISECTION)
    assert translated.agreeing_output(["0,2,2"]).endswith("ROOT  0.693\n")
    assert has(
        translated,
        'def compute_f(x, c):\n    """GOSUB 300 (line 300)."""\n    return math.exp(x) - c',
    )
    assert has(
        translated,
        """
        # Bisect for the root (lines 110-160)
        while True:
            x = (a + b) / 2
            f = compute_f(x, c)
            if abs(f) < 1e-5:
                break
            if f > 0:
                b = x
            else:
                a = x
        print(f"ROOT {x:6.3f}")
        """,
    )


@pytest.mark.parametrize(
    ("listing", "code"),
    [
        (
            "INPUT N:DIM A(N):FOR I=1 TO N:S=S+A(N-I):NEXT:PRINT S",
            "s = 0.0\nfor i in range(1, n + 1):\n    s += a[n - i]",
        ),
        ("INPUT X\nIF X<1 THEN 40\nX=X/2:GOTO 20\nPRINT X", "while x >= 1:\n    x /= 2"),
        (
            'INPUT X:FOR I=1 TO 9:IF I*I=X THEN 30\nNEXT:PRINT "NO":I=0\nPRINT I',
            'for i in range(1, 10):\n    if i * i == x:\n        break\nelse:\n    print("NO")',
        ),
        (
            "INPUT K%:ON K% GOTO 20,30:A=5:GOTO 40\nA=6:PRINT:GOTO 40\nA=7:PRINT\nPRINT A",
            "if index(k) == 1:\n    a = 6\n    print()\nelif k == 2:\n    a = 7\n    print()\n"
            "else:\n    a = 5",
        ),
        (
            'INPUT A$:IF A$="Y" THEN 40\nIF A$="y" THEN 40\nPRINT 1\nPRINT 2',
            'if a not in ("Y", "y"):',
        ),
        ("P=3.14:GOSUB 20:END\nPRINT P:RETURN", "P = 3.14  # line 10"),
        ("X=1 'THE START\nPRINT X", "x = 1  # The start"),
        ("L=1:SUM=2:IS=3:PRINT L+SUM+IS", "print(ell + sum_ + is_)"),
    ],
)
def test_shapes(pair, listing, code):
    translated = pair(listing)
    assert has(translated, code), translated.code


def test_a_script_has_only_the_helpers_and_imports_that_it_needs(pair):
    tree = ast.parse(pair("FOR I=1 TO 3:PRINT I*I:NEXT").text)
    assert [type(node) for node in tree.body] == [ast.Expr, ast.FunctionDef, ast.If]


def test_a_small_knot_is_untied_by_copying(pair):
    translated = pair(KNOT)
    assert not translated.translation.has(Topic.KNOT)
    assert translated.agreeing_output().split() == ["1", "2", "2", "4", "3", "6"]


def test_a_knot_that_is_too_long_to_copy_gets_a_dispatch_with_a_comment(pair, monkeypatch):
    monkeypatch.setattr(knots, "LONGEST_COPY", 0)
    translated = pair(KNOT)
    assert translated.translation.has(Topic.KNOT)
    assert "# A knot of jumps, entered at lines 20, 30" in translated.code
    assert translated.agreeing_output().split() == ["1", "2", "2", "4", "3", "6"]


@pytest.mark.parametrize(
    ("statement", "name"),
    [
        ("ON ERROR GOTO 30", "RESUME NEXT"),
        ('CHAIN "B"', "CHAIN"),
        ("FIELD 1,2 AS A$", "FIELD"),
        ("PRINT PEEK(0)", "PEEK"),
        ("PRINT POS(0)", "POS"),
        ('A=A+1:IF INKEY$="" THEN PRINT A:GOTO 10', "INKEY$"),
        ("A(1)=A(1,1)", "the array A"),
        ("IF X THEN DEFINT A\n15 PRINT A/2", "a variable"),
    ],
)
def test_what_cannot_be_translated_is_refused_by_line_and_name(pair, statement, name):
    with pytest.raises(UntranslatableError) as caught:
        pair(f"10 {statement}\n20 END\n30 RESUME NEXT")
    assert f": {name} cannot be translated: " in str(caught.value)
    assert str(caught.value).startswith("line 1")


def test_a_partial_script_stops_at_what_was_refused(pair):
    run = pair("PRINT 1:PRINT PEEK(0):PRINT 2", partial=True).run_script()
    assert (run.screen, run.failure) == (
        "1\n",
        "NotImplementedError: line 10: PEEK was not translated",
    )


def test_the_code_after_a_syntax_error_is_kept_for_repair(pair):
    translated = pair("IF A THEN X=(1\nIF A=0 THEN Y=2+\nPRINT 7*X")
    assert has(translated, '# X=(1 (line 10)\nfail("line 10: Syntax error")')
    assert "7 * x" in translated.code
    assert translated.agreeing_output() == ""


def test_the_screen_and_random_numbers_are_named(pair):
    translated = pair("CLS:Y=CSRLIN:LOCATE Y,1\nBEEP:PSET(1,2):PRINT RND")
    assert has(translated, "# CLS\n# Y=CSRLIN\n# LOCATE Y,1\n# BEEP\n# PSET(1,2)")
    told = " ".join(translated.text.split())
    assert "BEEP in line 20; PSET in line 20" in told
    assert "another sequence than the listing's: RND in line 20" in told


HOSTILE = [
    "'''+evil(7)+'''",
    "{evil(7)}",
    "\\",
    "\\N{DASH}",
    "%s",
    "\u202eevil(7)",
    "coding:utf-7",
]


@pytest.mark.parametrize("text", HOSTILE)
def test_text_stays_text(pair, text):
    quotes = '"""+evil(7)+"""'
    listing = (
        f"10 REM {text}\n11 REM {quotes}\n"
        f'20 READ A$:PRINT "{text}";1;A$+"{text}":GOSUB 40:PLAY "{text}":END\n'
        f'30 DATA "{text}"\n39 REM {quotes} {text}\n40 PRINT LEN("{text}")>0:RETURN \'{text}'
    )
    translated = pair(listing)
    calls = [node for node in ast.walk(ast.parse(translated.text)) if isinstance(node, ast.Call)]
    assert "evil(7)" not in map(ast.unparse, calls)
    assert translated.agreeing_output().count(text) == 3


@pytest.mark.parametrize(
    "listing", ["10 REM", "10 END", "10 DATA 1", "10 GOSUB 10", "10 FOR I=1 TO 2", "10 PRINT (1"]
)
def test_odd_listings_give_a_script(pair, listing):
    assert "def main():" in pair(listing).text


def test_a_listing_that_nests_too_deeply_for_python_is_refused(pair):
    rows = [f"FOR I{depth}=1 TO 2:PRINT I{depth}" for depth in range(25)] + ["NEXT"] * 25
    with pytest.raises(LimitError, match="nests more deeply than Python can"):
        pair("\n".join(rows))


def test_scripts_pass_ruff(pair, tmp_path):
    listings = [BISECTION, KNOT, "INPUT A$,B:Z=1:PRINT USING A$;B;VAL(A$):PRINT TAB(B);INPUT$(1);"]
    for number, listing in enumerate(listings):
        (tmp_path / f"script_{number}.py").write_text(pair(listing).text, encoding="utf-8")
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", str(tmp_path)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout
