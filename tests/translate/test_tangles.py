"""Generated programs with tangled jumps print the same numbers when they are translated."""

import os
import random

import pytest

from asprinted.translate.notes import UntranslatableError

PROGRAMS = int(os.environ.get("TANGLES", "35"))
# Each jump back spends one unit, so that every program ends.
FUEL = "Z=Z+1:IF Z>60 THEN END ELSE "


class Tangle:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.dialect = self.random.choice(["gw", "n88"])
        self.main = self.random.randint(4, 16)
        self.size = self.main + self.random.choice([0, 4, 10])
        self.wildness = self.random.choice([0, 0.05, 0.3])
        self.open = []

    def text(self):
        rows = ["5 DIM T(9):DEF FNF(X)=X*.5+C:DATA 3,1.5,-2,4,0,7"]
        for line in range(1, self.size + 1):
            if line in (self.main, self.size):
                closing = [f"{FUEL}{end}" for end in reversed(self.open)]
                self.open = []
                rows += [f"{10 * line - 9 + at} {end}" for at, end in enumerate(closing)]
                last = "PRINT A;B;C;I;J:END" if line == self.main else "RETURN"
                rows.append(f"{10 * line} {last}")
            else:
                rows.append(f"{10 * line} {self.statement(line)}")
        return "\n".join(rows)

    def pick(self, text):
        return self.random.choice(text.split("|"))

    def value(self):
        return self.pick(
            "A+1|B-A|C*.5|I+J|INT(A/3)|Z MOD 4|-B\\2|(A>B)|FNF(B)|T(Z MOD 10)|T(ABS(C) MOD 9+.5)|2"
        )

    def condition(self):
        return self.pick("A>B|Z MOD 2|Z MOD 3=0|I=2|C<1 AND A>0|J>I OR B<0|NOT Z>20|Z AND 4")

    def target(self, line):
        """Mostly in the same part of the program."""
        first, last = (1, self.main) if line <= self.main else (self.main + 1, self.size)
        if self.random.random() < self.wildness:
            first, last = 1, self.size
        elif self.random.random() < 0.5:
            first = line + 1
        return 10 * self.random.randint(first, last)

    def simple(self):
        return self.pick(
            f"A={self.value()}|B={self.value()}|C={self.value()}|PRINT {self.value()};Z|PRINT A,I"
            f"|T(Z MOD 10)={self.value()}|SWAP A,T(1)|RESTORE:READ B,C"
        )

    def statement(self, line):
        jump, other = self.target(line), self.target(line)
        entry = 10 * self.random.randint(min(self.main + 1, self.size), self.size)
        kind = self.random.random()
        if kind < 0.16 and len(self.open) < 3:
            return self.opening()
        if kind < 0.3 and self.open:
            return FUEL + self.open.pop()
        if kind < 0.5:
            return f"{self.simple()}:{self.simple()}"
        choices = [
            f"IF {self.condition()} THEN {jump}",
            f"IF {self.condition()} THEN {jump}",
            f"IF {self.condition()} THEN {self.simple()}:GOTO {jump}",
            f"IF {self.condition()} THEN {self.simple()} ELSE {jump}",
            f"IF {self.condition()} THEN {jump} ELSE IF {self.condition()} THEN {other}",
            f"ON Z MOD 3 GOTO {jump},{other}",
            f"GOTO {jump}",
            self.pick("I=I+1|J=2|PRINT I;J"),
        ]
        if self.size > self.main:
            choices += [f"GOSUB {entry}:PRINT A", f"ON Z MOD 3 GOSUB {entry},{10 * self.size}"] * 2
        if line > self.main:
            back = self.pick(f"||{10 * self.random.randint(1, self.main)}")
            choices.append(f"IF {self.condition()} THEN RETURN {back}")
        return FUEL + self.random.choice(choices)

    def opening(self):
        counter = self.pick("I|J|K")
        if self.random.random() < 0.2 or f"NEXT {counter}" in self.open:
            self.open.append("WEND")
            return f"WHILE {self.condition()}"
        self.open.append(f"NEXT {counter}")
        span = self.pick("1 TO 3|1 TO A|3 TO 1 STEP -1|0 TO 1 STEP .4|B TO 2|1 TO 4 STEP C|2 TO 1")
        return f"FOR {counter}={span}"


@pytest.mark.parametrize("seed", range(PROGRAMS))
def test_a_tangle_prints_the_same_numbers(pair, seed):
    tangle = Tangle(seed)
    try:
        translated = pair(tangle.text(), tangle.dialect)
    except UntranslatableError as error:
        refusals = {note.reason for note in error.refusals}
    else:
        refusals = set()
        translated.agreeing_output()
    assert refusals <= {"only a run can tell which FOR it belongs to"}
