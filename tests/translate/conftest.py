import io
import re
import sys
from contextlib import redirect_stderr, redirect_stdout

import pytest

from asprinted.compiler.unit import Unit
from asprinted.dialects import dialect_named
from asprinted.loading import Source
from asprinted.translate.checking import ScriptRun, Trial, Verdict, compare, run_listing
from asprinted.translate.program.building import Options
from asprinted.translate.script import translate


class Pair:
    """A listing and its translation. Rows without a number get 10, 20, 30..."""

    def __init__(self, text, dialect="gw", **options):
        rows = [row.strip() for row in text.strip().splitlines()]
        if not rows[0][0].isdigit():
            rows = [f"{10 * number} {row}" for number, row in enumerate(rows, 1)]
        self.listing, self.dialect = "\n".join(rows), dialect
        self.options = Options(**options)
        listing = Source(self.listing, "test.bas").open(dialect).listing
        self.unit = Unit.of(listing, dialect_named(dialect))
        self.translation = translate(listing, dialect_named(dialect), self.options)
        self.text = self.translation.text
        self.code = self.text.partition("# What BASIC has")[0].split('"""', 2)[2]

    def run_script(self, answers=()):
        """In this process, which is much quicker."""
        screen, printer, failure, stdin = io.StringIO(), io.StringIO(), "", sys.stdin
        sys.stdin = io.StringIO("".join(f"{answer}\n" for answer in answers))
        try:
            with redirect_stdout(screen), redirect_stderr(printer):
                exec(self.text, {"__name__": "__main__"})
        except SystemExit as leaving:
            failure = leaving.code or ""
        except Exception as error:
            failure = f"{type(error).__name__}: {error}"
        finally:
            sys.stdin = stdin
        return ScriptRun(screen.getvalue(), printer.getvalue(), failure)

    def run_listing(self, answers=()):
        trial = Trial(answers, self.options.data, self.options.cont, timeout=20)
        return run_listing(self.unit, trial, "ieee")

    def agreeing_output(self, answers=(), *, up_to_a_fault=False):
        """What the script prints, once that is known to be what the listing prints."""
        listing, script = self.run_listing(answers), self.run_script(answers)
        verdict, finding = compare(listing, script)
        story = f"{finding}\n{script.failure}\n{self.listing}\n{self.code}"
        if up_to_a_fault and re.search("Overflow|Division by zero|OV|/0", f"{listing}"):
            assert verdict is not Verdict.DIFFERS, story
            return script.screen
        assert verdict in (Verdict.AGREES, Verdict.UNKNOWN), story
        assert bool(script.failure) == bool(listing.error), f"{listing.error}\n{story}"
        return script.screen


@pytest.fixture(scope="session")
def pair():
    return Pair
