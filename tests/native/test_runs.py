"""Whole runs with native code in them: stopping, limits, sharing, and doing without."""

import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import asprinted
from asprinted.compiler.context import Context
from asprinted.compiler.native.show import native_text
from asprinted.devices.answers import Answers
from asprinted.runtime.machine import Machine
from asprinted.runtime.native.history import Entry, history_of
from asprinted.runtime.setup import Setup

wasmtime = pytest.importorskip("wasmtime")

# S and A(3) add up the turns in two ways, and the loop's frame lies under a GOSUB's.
SUMS = """10 INPUT N:DIM A(3)
20 FOR I=1 TO N:GOSUB 50:NEXT
30 PRINT S;A(3):END
50 S=S+1:A(3)=A(3)+RND:RETURN
"""


@pytest.fixture(autouse=True)
def _no_switch(monkeypatch):
    monkeypatch.delenv("ASPRINTED_NATIVE", raising=False)


@pytest.fixture
def hot(monkeypatch):
    """Compiling is free, so the first sample finds a loop hot."""
    monkeypatch.setattr("asprinted.runtime.native.history.History.affords", lambda *_: True)


def regions(program):
    return history_of(program._unit).regions


def machine_for(text, mode, *answers):
    screen = []
    setup = Setup(Answers([*map(str, answers)]), screen.append, screen.append, native=mode)
    return Machine(asprinted.loads(text, dialect="n88")._unit, setup), screen


def in_python(text, *answers):
    machine, screen = machine_for(text, "off", *answers)
    machine.run_to_end(cont=True)
    return "".join(screen)


def python(script, **environment):
    done = subprocess.run(
        [sys.executable, "-c", script],
        capture_output=True,
        text=True,
        env=os.environ | environment,
        timeout=120,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_only_a_long_loop_of_numbers_loads_wasmtime():
    script = """if True:
        import sys, asprinted
        def loads_it(text):
            assert asprinted.loads(text, dialect="n88").run().status == "ended"
            print("wasmtime" in sys.modules)
        loads_it("10 FOR I=1 TO 1000:X=X+I:NEXT")
        loads_it("10 FOR I=1 TO 300000:A$=B$:NEXT")
        loads_it("10 FOR I=1 TO 9E6:X=X+I:NEXT")
    """
    assert python(script).split() == ["False", "False", "True"]


@pytest.mark.parametrize(
    "obstacle",
    [
        "sys.modules['wasmtime'] = None",
        pytest.param(
            "import resource; resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))",
            marks=pytest.mark.skipif(sys.platform != "linux", reason="limits the address space"),
        ),
    ],
    ids=["not installed", "no address space"],
)
def test_python_runs_everything_where_native_code_cannot(obstacle):
    script = f"""import sys, asprinted; {obstacle}
result = asprinted.loads({SUMS!r}, dialect="n88").run([100])
print(result.output, *result.warnings)"""
    shown = python(script, ASPRINTED_NATIVE="always")
    assert shown.startswith(in_python(SUMS, 100))
    assert "native code is not available" in shown


@pytest.mark.usefixtures("hot")
def test_the_switch(monkeypatch):
    for mode, turns, compiled in ("off", 2000, False), ("always", 1, True), ("auto", 1, False):
        monkeypatch.setenv("ASPRINTED_NATIVE", mode)
        program = asprinted.loads(SUMS, dialect="n88")
        assert program.run([turns])["S"] == turns
        assert bool(regions(program)) == compiled
    monkeypatch.setenv("ASPRINTED_NATIVE", "yes")
    with pytest.raises(asprinted.InputError, match="ASPRINTED_NATIVE is one of auto, off, always"):
        program.run([1])


@pytest.mark.usefixtures("hot")
def test_runs_in_threads_share_one_compilation_and_a_pickled_program_has_its_own():
    program = asprinted.loads(SUMS, dialect="n88")
    turns = range(3000, 3012)
    with ThreadPoolExecutor(4) as pool:
        outputs = list(pool.map(lambda n: program.run([n]).output, turns))
    assert outputs == [in_python(SUMS, n) for n in turns]
    assert regions(program) == 1
    copy = pickle.loads(pickle.dumps(program))
    assert (copy.run([3000]).output, regions(copy)) == (outputs[0], 1)


@pytest.mark.usefixtures("hot")
def test_a_sweep_of_short_runs_compiles_once():
    program = asprinted.loads(SUMS, dialect="n88")
    assert [program.run([n], coverage=True)["S"] for n in range(40, 60)] == [*range(40, 60)]
    assert regions(program) == 1


@pytest.mark.parametrize(
    "loop",
    [
        "20 GOTO 20",
        "20 WHILE 1:WEND",
        "20 FOR I=1 TO 2 STEP 0:X#=ATN(I+3#):NEXT",
        # No jump goes back here, yet it takes 4^18 calls.
        "".join(f"{n} {f'GOSUB {n + 1}:' * 4}RETURN\n" for n in range(20, 38)) + "38 RETURN",
    ],
    ids=["GOTO", "WHILE", "FOR", "GOSUB"],
)
def test_the_time_limit_holds(loop, monkeypatch):
    monkeypatch.setenv("ASPRINTED_NATIVE", "always")
    program = asprinted.loads(loop, dialect="n88")
    result = program.run(timeout=0.1)
    assert result.status == "limit"
    assert regions(program)
    assert "time limit" in str(result.error)


@pytest.mark.usefixtures("hot")
def test_the_stack_limit_holds():
    program = asprinted.loads("10 N=N+1:GOSUB 10", dialect="n88")
    result = program.run()
    assert (result.status, result["N"], regions(program)) == ("limit", 100_001, 1)


@pytest.mark.parametrize("how", ["signal handler", "KeyboardInterrupt"])
def test_cont_goes_on_exactly_after_ctrl_c(how, monkeypatch):
    machine, screen = machine_for(SUMS, "always", 3000)
    call = wasmtime.Func.__call__

    def call_and_interrupt(*arguments):
        call(*arguments)
        if how == "KeyboardInterrupt":
            raise KeyboardInterrupt
        machine.loop.interrupt()

    monkeypatch.setattr("asprinted.runtime.native.session.FUEL", 997)
    monkeypatch.setattr(wasmtime.Func, "__call__", call_and_interrupt)
    start, breaks = machine.loader.run, 0
    while machine.execute(start) == "interrupted":
        start, breaks = machine.endings.proceed, breaks + 1
    machine.close()
    assert breaks > 20
    assert "".join(screen).splitlines()[-1] == in_python(SUMS, 3000).splitlines()[-1]


def test_another_thread_can_interrupt():
    machine, _ = machine_for("10 X=X+1:GOTO 10", "always")
    threading.Timer(0.1, machine.loop.interrupt).start()
    assert machine.run_to_end(cont=False) == ("interrupted", None)


@pytest.mark.usefixtures("hot")
@pytest.mark.parametrize(
    "text",
    [
        # An error deep in a hot loop, and the variables after it.
        "10 ON ERROR GOTO 40:DIM A(900)\n20 FOR I=1 TO 999:A(I)=RND+A(I-1):NEXT\n"
        "40 PRINT ERR;ERL;I;A(900);RND:END",
        "10 FOR I=1 TO 900:X=RND+X*1.105:NEXT:PRINT X;RND",
        "10 FOR I=1 TO 1900:S=S+I/7:IF I MOD 600=0 THEN STOP\n20 NEXT:PRINT S",
        # Arrays that Python uses while they are on loan, takes back, and erases.
        "10 FOR R=1 TO 4:DIM A#(40,R*20),B%(R*900):FOR I=0 TO 40:FOR J=0 TO R*20\n"
        "20 A#(I,J)=A#(I,0)+I/7#:B%(J)=B%(J)+1:NEXT:A#(I,0)=LEN(STR$(A#(I,9))):NEXT\n"
        "30 FOR I=0 TO 40*R:PRINT A#(I MOD 41,I MOD 20);B%(I):NEXT:PRINT SEARCH(B%,0)\n"
        "40 ERASE A#,B%:NEXT",
        # One loop, with another function and other types the second time.
        "10 DEF FNF(X)=X/3:GOSUB 30:DEF FNF(X)=X*X:GOSUB 30:DEFDBL S:GOSUB 30:END\n"
        "30 S=0:FOR I=1 TO 900:S=S+FNF(I):NEXT:PRINT S:RETURN",
        # A loop's body entered by GOTO, with another loop's frame on top.
        "10 FOR R=1 TO 300:FOR I=1 TO 9\n20 S=S+RND:IF I=5 THEN 40\n"
        "30 NEXT I:NEXT R:PRINT S;RND:END\n40 FOR J=1 TO 2:I=6:S=S+RND:GOTO 20:NEXT",
        # More frames than one call is given, and more than it has room for.
        "10 GOSUB 20:PRINT N;S:END\n20 N=N+1:FOR I=1 TO 1:IF N<900 THEN GOSUB 20\n"
        "30 S=S+I:NEXT:RETURN",
    ],
    ids=["error", "overflow", "STOP", "loans", "definitions", "GOTO", "depth"],
)
def test_a_hot_loop_gives_what_python_gives(text, monkeypatch):
    gains = []
    monkeypatch.setattr(Entry, "earn", lambda _, gain: gains.append(gain) or True)
    machine, screen = machine_for(text, "auto")
    machine.run_to_end(cont=True)
    assert "".join(screen) == in_python(text)
    assert max(gains) > 0


def test_the_listed_code_is_a_module_for_each_loop():
    text = native_text(asprinted.loads(SUMS, dialect="gw")._unit, Context())
    assert text.count("(module") == 1
    assert ";; line 50" in text
    wasmtime.Module.validate(wasmtime.Engine(), wasmtime.wat2wasm(text))
    printing = asprinted.loads("10 FOR I=1 TO 9:PRINT I:NEXT", dialect="gw")
    assert "No loop" in native_text(printing._unit, Context())
