"""The shell, through a real pseudo-terminal."""

import re
import sys

import pexpect
import pytest

from asprinted.source.paper import find_listings

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")


class Session:
    def __init__(self, command, folder, *arguments):
        self.child = pexpect.spawn(
            command[0], [*command[1:], "shell", *arguments], cwd=folder, encoding="utf-8"
        )
        self.child.timeout, self.child.delaybeforesend = 60, 0.01
        self.ready()

    def ready(self):
        """The rows shown before the next prompt."""
        self.child.expect("Ok\r\n")
        text = re.sub(r"\x1b\[[0-9;?]*[A-Za-z]", "", self.child.before)
        return [row.rstrip() for row in text.splitlines()]

    def type(self, *lines):
        for line in lines:
            self.child.sendline(line)
            self.child.expect_exact(line)

    def say(self, line):
        self.type(line)
        return self.ready()[1:]


@pytest.fixture
def shell(command, tmp_path):
    sessions = []

    def start(*arguments):
        sessions.append(Session(command, tmp_path, *arguments))
        return sessions[-1]

    yield start
    for session in sessions:
        session.child.close(force=True)


def test_editing_a_program(shell, tmp_path):
    basic = shell()
    basic.type("20 GOSUB 35:END", "10 A=2", "35 PRINT A*21:RETURN", "15 A=0", "15", "50 REM")
    assert basic.say("RUN") == [" 42"]
    assert basic.say("DELETE 50") == basic.say("RENUM 100") == basic.say('SAVE "P"') == []
    listing = ["100 A=2", "110 GOSUB 120:END", "120 PRINT A*21:RETURN"]
    assert (tmp_path / "P.BAS").read_text().splitlines() == listing
    assert basic.say("NEW") == basic.say("LIST") == basic.say('LOAD "p"') == []
    assert basic.say("LIST") == listing
    assert basic.say("LIST 110-") == listing[1:]
    assert basic.say("PRINT (")[0] == "Missing operand"
    basic.type("SYSTEM")
    basic.child.expect(pexpect.EOF)
    assert basic.child.wait() == 0


def test_ctrl_c_is_break_and_cont_goes_on(shell):
    basic = shell()
    basic.type('10 INPUT "N";N', '20 PRINT "GO";"ING"', "30 WHILE N=7:WEND", "40 PRINT N", "RUN")
    basic.child.expect_exact("N? ")
    basic.child.sendintr()
    assert basic.ready()[-1] == "Break in 10"
    basic.type("CONT")
    basic.child.expect_exact("N? ")
    basic.type("7")
    basic.child.expect("GOING")
    basic.child.sendintr()
    assert basic.ready()[-1] == "Break in 30"
    assert basic.say("N=N+1") == []
    assert basic.say("CONT") == [" 8"]


def test_a_change_to_the_program_forbids_cont(shell):
    basic = shell()
    basic.type("10 STOP")
    assert basic.say("RUN") == ["Break in 10"]
    basic.type("20 END")
    assert basic.say("CONT")[0] == "Can't continue"


def test_the_up_arrow_recalls_a_command(shell):
    pytest.importorskip("readline")
    basic = shell()
    assert basic.say("A=A+1:PRINT A") == [" 1"]
    basic.child.send("\x1b[A\r")
    assert basic.ready()[-1] == " 2"
    basic.child.sendeof()
    basic.child.expect(pexpect.EOF)


def test_akamines_listing_as_its_author_used_it(shell, shared, tmp_path, pytestconfig):
    paper = (shared / "papers" / "akamine.txt").read_text("utf-8")
    (tmp_path / "x.bas").write_text(find_listings(paper)[0].text, "utf-8")
    errata = pytestconfig.rootpath / "basic_src" / "salmon_return" / "errata.toml"
    basic = shell("x.bas", "--errata", str(errata))
    basic.type("500 DATA 2,4,7,2,6")
    assert basic.say("RUN")[-1] == "Break in 110"
    assert basic.say("PRINT N;A(1,2)") == [" 2  7"]
    # The inverse of [[4, 7], [2, 6]] is [[6, -7], [-2, 4]] / 10.
    assert [float(row.partition("=")[2]) for row in basic.say("CONT")] == [0.6, -0.7, -0.2, 0.4]
