"""Our own explanations, which go to stderr beside the period's messages."""

import sys

from asprinted.compiler.unit import Unit
from asprinted.errors import BasicError, Code, LimitError
from asprinted.syntax.detect import other_dialect


def note(message: str) -> None:
    sys.stdout.flush()
    print(f"asprinted: {message}", file=sys.stderr)


def explain(error: BasicError | LimitError, unit: Unit) -> None:
    """Show the place and the likely cause of the error that ended a run."""
    if isinstance(error, LimitError) or not error.place:
        note(str(error))
        return
    sys.stdout.flush()
    print(f"{error.place}: {error}", file=sys.stderr)
    for row in error.excerpt.splitlines():
        print(f"    {row}", file=sys.stderr)
    failing = next((line for line in unit.outline.lines if line.number == error.line), None)
    if failing and error.code in (Code.SYNTAX, Code.MISSING_OPERAND):
        other = other_dialect(unit.outline.lines, failing, unit.dialect.name)
        if other:
            note(f"hint: this line parses as {other}: try --dialect {other}")
        else:
            note("hint: `asprinted check` finds the other faults, and proposes repairs")
