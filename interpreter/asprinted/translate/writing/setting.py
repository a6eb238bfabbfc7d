"""What all the expressions of one script share."""

from functools import cached_property

from asprinted.compiler import ir
from asprinted.compiler.services import Service
from asprinted.numeric.choice import make_arithmetic
from asprinted.numeric.printing import Style
from asprinted.translate.program import model as m
from asprinted.translate.program.facts import Facts
from asprinted.translate.program.model import Program
from asprinted.translate.writing.names import Names
from asprinted.translate.writing.strings import Strings


def style_of(program: Program) -> Style:
    return make_arithmetic(program.flow.dialect.name, "ieee", on_fault=lambda _: None).style


class Setting:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.facts = Facts(program)
        self.names = Names(program)
        self.strings = Strings(program)
        self.style = style_of(program)

    @cached_property
    def has_rnd_arguments(self) -> bool:
        """Whether some RND may repeat a number or set the seed."""
        draws = [
            p for p in self.program.parts() if isinstance(p, ir.Call) and p.service is Service.RND
        ]
        return any((m.literal(each) or 0) <= 0 for draw in draws for each in draw.arguments)
