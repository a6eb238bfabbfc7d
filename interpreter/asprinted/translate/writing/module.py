"""The whole file: its functions, constants, helpers and imports."""

import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass

from asprinted.compiler import ir
from asprinted.translate.notes import Topic
from asprinted.translate.program import model as m
from asprinted.translate.program.model import Function, Routine
from asprinted.translate.program.remarks import printable
from asprinted.translate.structure import zeros
from asprinted.translate.structure.blocks import simplify
from asprinted.translate.structure.knots import untie
from asprinted.translate.structure.layout import INDENT, WIDTH, comment_rows, with_span, wrapped
from asprinted.translate.structure.shaping import shape
from asprinted.translate.structure.tree import Aside, Body
from asprinted.translate.writing import library
from asprinted.translate.writing.expressions import Expressions
from asprinted.translate.writing.names import description
from asprinted.translate.writing.printing import field_pattern
from asprinted.translate.writing.statements import ScriptSetting, blocks_of
from asprinted.translate.writing.strings import columns

_ENCODINGS = {"cp437": "cp437", "nec": "cp932", "shift-jis": "cp932"}
_STRICT_NUMPY = '@np.errstate(divide="raise", over="raise", invalid="raise")'
_RUFF_OPTIONS = ("--isolated", "--no-cache", "--quiet", "--target-version=py311", "-")
_RUFF_STEPS = (("check", "--fix-only", "--extend-select=RET,SIM,UP"), ("format",))


@dataclass(frozen=True)
class Frame:
    """What stands round the main program."""

    signature: str = "main()"
    refuses: bool = False  # as a port does
    opening: tuple[str, ...] = ()  # its first rows
    closing: str = 'if __name__ == "__main__":\n    main()'


def definitions(setting: ScriptSetting, frame: Frame) -> list[str]:
    """The DEF FNs, the subroutines and last the main program."""
    program = setting.program
    functions = sorted(program.functions.values(), key=lambda function: function.line)
    texts = [_function(setting, function) for function in functions]
    texts += [_subroutine(setting, routine) for routine in program.routines[1:]]
    main = "\n".join(setting.layout.rows(_body(setting, program.routines[0]), headed=True))
    everything = "\n".join([*texts, main])
    opening = list(frame.opening)
    if any(row.lstrip().startswith("tab(") for row in everything.splitlines()):
        opening.append("sys.stdout = Screen(sys.stdout)")
    # Without this, NumPy would go on from a division by zero with an infinity.
    decorators = [_STRICT_NUMPY] * ("np." in "".join([everything, *opening]))
    if frame.refuses and ("[" in everything or "next(" in everything):
        decorators.insert(0, "@refusing")
    rows = [*decorators, f"def {frame.signature}:", *(INDENT + row for row in opening), main]
    return [*texts, "\n".join(rows)]


def _body(setting: ScriptSetting, routine: Routine) -> Body:
    entry = blocks_of(setting, routine)
    simplify(entry)
    for lines in untie(entry):
        for line in lines:
            setting.program.note(Topic.KNOT, line, "a way in")
    return zeros.sink(shape(entry))


def _in_docstring(text: str) -> str:
    """Printable text that cannot end the docstring."""
    return text.replace("\\", "\\\\").replace('""', '"\\"')


def _docstring(remarks: tuple[str, ...], title: str, span: str) -> list[str]:
    """Its rows, indented. The first remark replaces the title."""
    summary, *others = remarks or (title,)
    texts = [with_span(summary[0].upper() + summary[1:], span) + ".", *others]
    first, *rows = [_in_docstring(row) for text in texts for row in wrapped(text, WIDTH - 11)]
    if not rows:
        return [f'{INDENT}"""{first}"""']
    return [INDENT + row for row in (f'"""{first}', *rows, '"""')]


def _subroutine(setting: ScriptSetting, routine: Routine) -> str:
    summary, first = description(setting.program, routine), routine.entry.successors[0]
    first = (
        first.successors[0] if isinstance(first.action, m.Enter) and not first.remarks else first
    )
    above = [text for text in first.remarks if not isinstance(text, Aside) and text != summary]
    first.remarks = tuple(text for text in first.remarks if text not in (summary, *above))
    remarks = (summary, *above) if summary else ()
    span = setting.layout.span(node.line for node in routine.nodes() if node.line != m.NO_LINE)
    parameters = ", ".join(map(setting.names.variable, routine.parameters))
    rows = [f"def {setting.names.routines[routine]}({parameters}):"]
    rows += _docstring(remarks, f"GOSUB {routine.entry.line}", span)
    if routine.jumps:
        rows.append(f"{INDENT}# The last result is the line to go on at, or 0 for a plain RETURN.")
    return "\n".join([*rows, *setting.layout.rows(_body(setting, routine))])


def _function(setting: ScriptSetting, function: Function) -> str:
    expressions = Expressions(setting, function)
    parameters = [expressions.parameter(parameter.name) for parameter in function.parameters]
    # Of two parameters with one name, BASIC keeps the last.
    parameters = [
        f"_{name}_{at}" if name in parameters[at + 1 :] else name
        for at, name in enumerate(parameters)
    ]
    parameters += map(setting.names.variable, setting.program.reads(function.value))
    return "\n".join(
        [
            f"def {setting.names.functions[function.name]}({', '.join(parameters)}):",
            *_docstring(
                function.remarks, f"DEF {function.name.rstrip('!')}", f"line {function.line}"
            ),
            f"{INDENT}return {expressions.value(function.value)}",
        ]
    )


def _constants(setting: ScriptSetting) -> Iterator[str]:
    for name, node in setting.program.constants.items():
        assert isinstance(node.action, ir.Do)
        value = Expressions(setting, node).value(node.action.value)
        row = f"{setting.names.constants[name]} = {value}"
        remark = (
            f"{' '.join(node.remarks)} (line {node.line})" if node.remarks else f"line {node.line}"
        )
        fits = columns(row + remark) <= WIDTH - 4
        yield from [f"{row}  # {remark}"] if fits else [*comment_rows([remark]), row]


def module(setting: ScriptSetting, frame: Frame, functions: list[str], about: list[str]) -> str:
    """`about` are the paragraphs of the docstring."""
    program, style = setting.program, setting.style
    constants = list(_constants(setting))
    own = {
        "ENCODING": f'ENCODING = "{_ENCODINGS[program.charset.name]}"  # of the old machine',
        "USING_FIELD": f'USING_FIELD = (\n{INDENT}r"{field_pattern(style)}"\n)',
        "DATA": "\n".join(setting.data.rows()),
    }
    if style.cuts:
        own["shorten"] = "def shorten(x, decimals):\n    return cut(x, decimals)"
    imports, tables, helpers = library.needed_by("\n".join([*constants, *functions]), own)
    paragraphs = ["\n".join(map(_in_docstring, wrapped(printable(text)))) for text in about]
    heading = [_in_docstring(row) for remark in program.opening_remarks for row in wrapped(remark)]
    paragraphs[1:1] = ["\n".join(heading)] * bool(heading)
    parts = ['"""' + "\n\n".join(paragraphs) + '\n"""', *imports, "\n".join(constants + tables)]
    parts += [*functions, "\n".join(comment_rows(program.closing_remarks))]
    # A decorator must be defined before it is used.
    early = [text for text in helpers if text.startswith("def refusing(")]
    parts[-1 - len(functions) : -1 - len(functions)] = early
    if late := [text for text in helpers if text not in early]:
        parts += ["# What BASIC has and Python lacks\n", *late]
    return _formatted("\n\n".join(filter(None, [*parts, frame.closing])) + "\n")


def _formatted(text: str) -> str:
    """Ruff applies its safe fixes and breaks long rows. Without it the script is less tidy."""
    for step in _RUFF_STEPS:
        command = [sys.executable, "-P", "-m", "ruff", *step, *_RUFF_OPTIONS]
        done = subprocess.run(command, input=text.encode(), capture_output=True, check=False)
        if done.returncode == 0:
            text = done.stdout.decode()
    return text
