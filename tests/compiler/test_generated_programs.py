"""Generated programs: watching them changes nothing, and nothing ends in a Python error."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import asprinted
from asprinted.compiler.unit import Unit
from asprinted.devices.answers import Answers
from asprinted.dialects import DIALECTS
from asprinted.runtime.machine import Machine
from asprinted.runtime.observer import Observer
from asprinted.runtime.setup import Setup
from asprinted.source.reader import parse_listing
from asprinted.syntax.vocabulary import VOCABULARIES

dialects = st.sampled_from(sorted(DIALECTS))
randoms = st.randoms(use_true_random=True)

OPERATORS = ["^", "\\", "<", "=", "<>", ">=", " MOD ", " AND ", " OR ", " XOR ", " EQV ", " IMP "]
FUNCTIONS = [
    *["ABS", "INT", "FIX", "SGN", "SQR", "EXP", "LOG", "SIN", "COS", "TAN", "ATN"],
    *["CINT", "CSNG", "CDBL", "FNF", "FNF", "-", "-", "0+NOT "],
]
ODDITIES = [
    *["STOP", "NEXT", "NEXT I", "WEND", "RETURN", "SWAP Z,Q", "SWAP W#(J),D#", "SWAP C%(I),K%"],
    *["ERASE A:DIM A(9)", "DEF FNF(Z)=Z/7", "DEFINT N", "DEFDBL Y", "RANDOMIZE 5"],
    *['A(J)=CVS("abc"+CHR$(0))', 'X=CVS("abc"+CHR$(0))', "PRINT ASC(MKS$(A(J)));ASC(MKS$(X));"],
    *["PRINT ASC(MID$(MKD$(-E#),7));", 'PRINT USING "##.# ";A(I);I;'],
]
SPEND = "FUEL=FUEL+1:IF FUEL>150 THEN END"
SUBROUTINES = f"""9000 Y=Y+1:RETURN
9010 FOR M=1 TO 3:IF M>Y THEN RETURN
9015 GOSUB 9000:NEXT:RETURN
9020 {SPEND} ELSE RETURN 10
9100 PRINT ERR;ERL;:{SPEND} ELSE RESUME NEXT"""


class Writer:
    """Writes loops with awkward bounds, subscripts, jumps and errors. They always end."""

    def __init__(self, random):
        self.pick = random.choice
        self.random = random
        self.lines = []

    def atom(self):
        if self.random.random() < 0.1:
            return self.pick(
                ["1E37", "1E-20", "3D-39", "32767", "Z", "RND(0)", "RND(X)", "-0", "E#"]
            )
        return self.pick(
            ["I", "J", "K%", "N", "X", "Y", "D#", "1", "2", ".1", "-1", "0", "7.3#", "RND"]
            + [self.element()] * 4
        )

    def subscript(self):
        good = ["I", "J", "K%", "N", "I+1", "J-1", "N-I", "2*J", "1", "RND*4+1", "K%+K%"]
        return self.pick([*good * 6, "X", "I+.5", "I*J", "-I", "40000*I", "A(I)", "D#"])

    def element(self):
        one, two = self.subscript(), self.subscript()
        return self.pick([f"A({one})", f"B({one},{two})", f"C%({one})", f"U({one})", f"W#({two})"])

    def expression(self, depth=2):
        if not depth or self.random.random() < 0.2:
            return self.atom()
        left, right = self.expression(depth - 1), self.expression(depth - 1)
        operator = self.pick([*"+-*/" * 6, *OPERATORS])
        return self.pick(
            [f"({left}{operator}{right})"] * 6
            + [f"{self.pick(FUNCTIONS)}({left})"] * 2
            + [f"FNG#({left},{right})"]
        )

    def simple(self):
        place = self.pick(["X", "Y", "D#", *[self.element()] * 3] * 4 + ["I", "J", "N", "E#", "L%"])
        return self.pick(
            [f"{place}={self.expression()}"] * 14
            + [f"PRINT {self.expression()};"] * 2
            + ["GOTO @", "GOSUB 9000", "GOSUB 9010", "SWAP X,A(I)", self.pick(ODDITIES)]
            + [f"ON {self.atom()} {self.pick(['GOTO @,@', 'GOSUB 9000,9010,9020'])}"]
        )

    def block(self, counters):
        for _ in range(self.random.randint(1, 4)):
            roll = self.random.random()
            if counters and roll < 0.4:
                start, limit, step = self.pick(
                    [("1", "N", "1")] * 4
                    + [("N", "1", "-1"), ("0", "4", "2"), ("-1", "2.5", "1"), (".5", "3", "1")]
                    + [("1", "2", ".6"), ("3", "1", "1"), ("32765", "32767", "1"), ("1", "4", "X")]
                )
                self.lines.append(f"FOR {counters[0]}={start} TO {limit} STEP {step}")
                self.lines.append(SPEND)
                self.block(counters[1:])
                self.lines.append(self.pick(["NEXT", f"NEXT {counters[0]}"]))
            elif counters and roll < 0.5:
                self.lines += ["WHILE (FUEL MOD 4)<3", SPEND]
                self.block(counters[1:])
                self.lines.append("WEND")
            elif roll < 0.53:  # short and closed, so that native code reads its values once
                self.lines.append(
                    f"FOR L=1 TO 6:{self.simple()}:{self.simple()}:NEXT".replace("GOTO @", "X=L")
                )
            elif roll < 0.58:
                self.lines.append(f"{SPEND} ELSE IF FUEL MOD 3 THEN ?")
            elif roll < 0.75:
                otherwise = self.pick(["", f" ELSE {self.simple()}"])
                self.lines.append(f"IF {self.expression(1)} THEN {self.simple()}{otherwise}")
            else:
                self.lines.append(f"{self.simple()}:{self.simple()}")

    def program(self):
        self.block(self.random.sample(["I", "J", "K%"], 3))
        self.block(["I", "J"])
        rows = [
            f"1 {self.pick(['REM', 'REM', 'OPTION BASE 1'])}",
            "2 DIM A(6),B(6,6),C%(6),W#(6):N=3:I=1:J=2:K%=1:X=1.5:Y=.7:D#=1/3#",
            "3 DEF FNF(Z)=Z*Y-A(J)/3:DEF FNG#(X,K%)=FNF(X+1)*K%+D#",
            f"4 {self.pick(['REM', *['ON ERROR GOTO 9100'] * 3])}",
        ]
        last = len(self.lines) + 10
        for number, line in enumerate(self.lines, 10):
            ahead = min(number + self.random.randint(1, 4), last)
            behind = max(number - self.random.randint(0, 4), 10)
            rows.append(f"{number} {line.replace('@', str(ahead)).replace('?', str(behind))}")
        return "\n".join([*rows, f"{last} END", SUBROUTINES])


def outcome(text, dialect, **options):
    """All that a run shows or leaves behind. `repr` tells 1 from 1.0, and 0.0 from -0.0."""
    shown = []
    setup = Setup(Answers(), shown.append, shown.append, timeout=20, **options)
    machine = Machine(Unit.of(parse_listing(text, dialect=dialect), DIALECTS[dialect]), setup)
    status, error = machine.run_to_end(cont=True)
    assert status != "limit"
    for name, bounds in machine.variables.bounds.items():
        machine.variables.array(name, len(bounds))  # takes it back from native code
    scope = machine.variables.scope
    return {
        "shown": "".join(shown),
        "error": error and (error.code, error.line, error.detail),
        "variables": {name: repr(value) for name, value in scope.items() if name[0].isupper()},
        "stack": repr(machine.stack.frames),
        "generator": vars(machine.arithmetic.generator),
        "reached": set(machine.reached),
    }


@settings(max_examples=20)
@given(randoms, dialects)
def test_watching_a_run_changes_nothing(random, dialect):
    text = Writer(random).program()
    watched = outcome(text, dialect, observer=Observer(), coverage=True)
    assert outcome(text, dialect, coverage=True) == watched, text


@pytest.mark.parametrize("mode", ["always", "auto"])
@settings(max_examples=20)
@given(randoms, dialects, st.sampled_from(["period", "period", "ieee"]), st.sampled_from([9, 999]))
def test_native_code_changes_nothing(mode, random, dialect, arithmetic, fuel):
    text = Writer(random).program()
    options = {"arithmetic": arithmetic, "coverage": True}
    with pytest.MonkeyPatch.context() as patch:  # every loop is hot, and every call pays
        patch.setattr("asprinted.runtime.native.accelerator._FEWEST_JUMPS", 3)
        patch.setattr("asprinted.runtime.native.accelerator._MOST_JUMPS", 3)
        patch.setattr("asprinted.runtime.native.history.History.affords", lambda *_: True)
        patch.setattr("asprinted.runtime.native.history.Entry.earn", lambda *_: True)
        patch.setattr("asprinted.runtime.native.session.FUEL", fuel)
        native = outcome(text, dialect, native=mode, **options)
    assert native == outcome(text, dialect, native="off", **options), text


def run_anything(text, dialect):
    with suppress(asprinted.InputError, asprinted.LimitError):
        result = asprinted.loads(text, dialect=dialect).run(["1", "A"], timeout=0.02)
        assert result.error is None or isinstance(result.error, asprinted.AsprintedError)
        assert (result.error is None) == (result.status in ("ended", "stopped"))


@settings(max_examples=200)
@given(st.text(max_size=60) | st.binary(max_size=60), dialects | st.none(), st.booleans())
def test_arbitrary_text_and_bytes_give_only_basic_errors(junk, dialect, numbered):
    prefix = ("10 " if isinstance(junk, str) else b"10 ") * numbered
    run_anything(prefix + junk, dialect)


OPERANDS = """A B$ C% D# A(1) B$(1) E(1,2) FNA(1) FNB$ 0 1 2 10 30 255 256 -1 .5 1E38 1D-30 32768
    &HFF "" "A" "##.#" "1" #1 #2 *L (1,2) STEP(3,4) B BF F AS TAB( SPC( ALL BASE SEG OUTPUT"""
MARKS = [*"(((()))),,,,,,;;:==+-*/\\^<>@'|", " TO ", " THEN ", " ELSE "]


def soup(random, dialect):
    """Statements made of the dialect's own words, which get much further than noise does."""
    vocabulary = VOCABULARIES[DIALECTS[dialect].family]
    words, operands = sorted(vocabulary.reserved()), OPERANDS.split()

    def operand():
        if random.random() < 0.3:
            arguments = ",".join(operand() for _ in range(random.randint(1, 3)))
            return f"{random.choice(sorted(vocabulary.functions))}({arguments})"
        return random.choice(operands)

    def statement():
        head = random.choice([random.choice(words), random.choice(words), "PRINT", "A=", "B$="])
        if random.random() < 0.6:
            return f"{head} {','.join(operand() for _ in range(random.randint(0, 3)))}"
        pools = [words, operands, operands, MARKS, MARKS]
        tokens = [random.choice(random.choice(pools)) for _ in range(random.randint(0, 8))]
        return " ".join([head, *tokens])

    start = '1 ON ERROR GOTO 999:OPEN "R",1,"F":FIELD 1,4 AS B$:DEF FNA(X)=X:DIM E(9,9)\n'
    body = "".join(f"{number}0 {statement()}\n" for number in range(1, 16))
    return f"{start}{body}998 END\n999 RESUME NEXT\n"


@settings(max_examples=150)
@given(randoms, dialects)
def test_keyword_soup_gives_only_basic_errors(random, dialect):
    run_anything(soup(random, dialect), dialect)
