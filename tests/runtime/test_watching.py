"""What a run tells of itself: its events, the lines that it reached, and where it was stopped."""

import pytest

import asprinted
from asprinted.compiler.python.names import Helper
from asprinted.compiler.services import Service
from asprinted.compiler.unit import Unit
from asprinted.devices.answers import Answers
from asprinted.dialects import DIALECTS
from asprinted.errors import TimeLimitError
from asprinted.runtime.machine import Machine
from asprinted.runtime.observer import Observer
from asprinted.runtime.setup import Setup
from asprinted.source.reader import parse_listing


def machine_for(text, **options):
    setup = Setup(Answers(), lambda _: None, lambda _: None, **options)
    return Machine(Unit.of(parse_listing(text), DIALECTS["n88"]), setup)


class Log(Observer):
    def __init__(self):
        self.events = []

    def line(self, number):
        self.events.append(number)

    def statement(self, position):
        self.events.append("statement")

    def assigned(self, line, name, index, value):
        self.events.append((line, name, index, value))

    def fault(self, code):
        self.events.append(f"fault {code}")


def test_an_observer_hears_of_each_event_in_order():
    log = Log()
    machine_for("10 FOR I%=2 TO 2:A(I%)=SGN(1/0)\n20 NEXT", observer=log).run_to_end(cont=False)
    assert log.events == [
        *(10, "statement", (10, "I%", (), 2)),
        *("statement", "fault 11", (10, "A", (2,), 1.0)),
        *(20, "statement", (20, "I%", (), 3)),
    ]


BRANCHES = """
10 INPUT X:IF X>0 THEN 50
20 FOR I=1 TO X+1
30 PRINT I
40 NEXT:GOTO 70
50 GOSUB 80
60 REM comments and DATA hold no code
70 END
80 RETURN
90 DATA 1
"""


@pytest.mark.parametrize(
    ("answer", "missed"), [(1, {20, 30, 40}), (0, {50, 80}), (-1, {30, 50, 80})]
)
def test_lines_not_reached(answer, missed):
    assert asprinted.loads(BRANCHES).run([answer], coverage=True).lines_not_reached == missed


def test_lines_are_not_guessed_without_coverage():
    with pytest.raises(asprinted.InputError, match="coverage=True"):
        _ = asprinted.loads(BRANCHES).run([1]).lines_not_reached


def test_the_lines_of_a_chained_program_do_not_count(tmp_path):
    (tmp_path / "NEXT.BAS").write_text("20 PRINT 2")
    result = asprinted.loads('10 CHAIN "NEXT"\n20 PRINT 1').run(directory=tmp_path, coverage=True)
    assert (result.output, result.lines_not_reached) == (" 2 \n", {20})


def test_a_timeout_names_a_line_of_the_endless_loop():
    error = asprinted.loads("10 X=0\n20 X=1-X:GOTO 20\n30 END").run(timeout=0.05).error
    assert (type(error), error.line) == (TimeLimitError, 20)


def test_every_service_and_helper_is_answered():
    assert set(machine_for("10 END").linker.services) == {*Service, *Helper}
