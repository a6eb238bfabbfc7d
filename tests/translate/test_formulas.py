"""Generated formulas keep their values, whichever of them the script holds as integers."""

import os
import random

import pytest

PROGRAMS = int(os.environ.get("FORMULAS", "10"))
ANSWERS = ["2.5,-3", "4"]


class Formulas:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.dialect = self.random.choice(["gw", "n88", "n88-86", "kbasic"])

    def pick(self, text):
        return self.random.choice(text.split("|"))

    def number(self, depth):
        if not depth:
            return self.pick("A|B|C|K%|N|D#|I|X|Y|1|2|3|7|-2|.5|2.5|-1.5|12|1E-3|T(2)|W%(1)")
        a, b, s = self.number(depth - 1), self.number(self.random.randrange(depth)), self.text(0)
        return self.pick(
            f"({a}+{b})|({a}-{b})|({a}*{b})|({a}-{b})|({a})/({b}+.123)|(-{a})|({a})^2|2^SGN({a})"
            f"|INT({a})|FIX({a})|CINT({a})|ABS({a})|SGN({a})|({a} MOD 3)|({a}\\-2)|({a}>{b})"
            f"|({a} AND {b})|({a}<{b} OR {a}=2)|(NOT {a})|({a} XOR 5)|({a} EQV 3)|({a} IMP 6)"
            f"|T(ABS({a}) MOD 10)|T(N-I)|T(I+.5)|FNF({a})|FNG%({a},{b})|SQR(ABS({a}))|ATN({a})"
            f"|LEN({s})|VAL({s})|VAL(STR$({a}))|LEN(STR$({a}))|INSTR({s},S$)|({s}<S$)|ABS({a})^.5"
        )

    def text(self, depth):
        if not depth:
            return self.pick('S$|"12.5"|"A-7"|""|"-3E1x"|U$(1)')
        s, n = self.text(depth - 1), f"ABS({self.number(1)}) MOD 4"
        return self.pick(
            f"LEFT$({s},{n})|RIGHT$({s},{n})|MID$({s},1+({n}))|MID$({s},2,{n})|MID$({s},I,1)"
            f'|LEFT$({s}+STR$({self.number(1)}),30)|CHR$(48+({n}))|STRING$({n},"7")|HEX$(N*50)'
        )

    def statement(self):
        value = self.number(self.random.randint(0, 3))
        field = self.pick("###.##|####|+##.###|##.##^^^^|#,###.#|####.####")
        return self.pick(
            f"A={value}|B={value}|C={value}|K%={value}|D#={value}|T(I)={value}|W%(1)={value}"
            f"|PRINT {value}|PRINT {value},|IF {value} THEN A=A+1 ELSE B=N|S$={self.text(2)}"
            f'|PRINT {self.text(2)};" "|PRINT USING " {field} ";{value}|U$(1)={self.text(1)}'
            f"|FOR J={self.number(0)} TO 3:C=C+J:NEXT J:PRINT J|SWAP T(I),A|GOSUB 900"
        )

    def listing(self):
        rows = ['DIM T(10):A=0:S$="40":DEF FNF(X)=X*B+1:DEF FNG%(P,Q%)=P/4+Q%', "INPUT X,Y:INPUT N"]
        rows += ["FOR I=1 TO N", *(self.statement() for _ in range(8)), "NEXT I"]
        rows += ['PRINT A;B;C;K%;D#;S$;" ";T(1):END']
        numbered = [f"{10 * number} {row}" for number, row in enumerate(rows, 1)]
        return "\n".join([*numbered, f"900 C={self.number(2)}:RETURN"])


@pytest.mark.parametrize("seed", range(PROGRAMS))
def test_formulas_keep_their_values(pair, seed):
    formulas = Formulas(seed)
    translated = pair(formulas.listing(), formulas.dialect)
    translated.agreeing_output(ANSWERS, up_to_a_fault=True)
