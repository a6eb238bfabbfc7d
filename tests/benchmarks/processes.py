"""Start an interpreter on a listing, and measure the whole process. It needs a POSIX system."""

import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

WORKLOADS = Path(__file__).parent / "workloads"
# PC-BASIC's command prints nothing without a terminal. `double` is GW-BASIC's /D switch.
PCBASIC = """
import sys, pcbasic
with pcbasic.Session(input_streams=None, output_streams=sys.stdout, double=True) as session:
    session.execute(open(sys.argv[1]).read())
    session.execute("RUN")
"""


class Measure(NamedTuple):
    seconds: float  # of CPU time
    megabytes: float | None
    answer: float


def listing(name, size):
    return re.sub(r"(?m)^20 N=\d+", f"20 N={size}", (WORKLOADS / f"{name}.bas").read_text())


def _python_of(script):
    """The Python that an installed command runs under."""
    beside = Path(script).with_name("python")
    return str(beside) if beside.exists() else sys.executable


def _command(interpreter, path):
    if interpreter == "pcbasic":
        return [_python_of(shutil.which("pcbasic")), "-c", PCBASIC, path]
    if interpreter == "yabasic":
        return [interpreter, path]
    dialect, _, native = interpreter.partition(" ")
    program = shutil.which("asprinted", path=Path(sys.executable).parent) or "asprinted"
    return [program, "run", path, "--dialect", dialect, "--native", native or "auto"]


def _for_yabasic(text):
    """It knows binary64 alone, and has its own IF, PRINT, SQR and RND."""
    text = re.sub(r"THEN (\d)", r"GOTO \1", re.sub(r"(?m)^\d+ DEFDBL.*\n", "", text))
    return text.replace('";', '",').replace("SQR(", "SQRT(").replace("RND(", "RAN(")


def _children_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(command):
    with tempfile.TemporaryDirectory() as folder:
        # A child's peak memory includes its parent's, unless a small program starts it.
        meter, peak = shutil.which("time"), Path(folder, "peak")
        prefix = [meter, "-f", "%M", "-o", str(peak)] if meter and sys.platform == "linux" else []
        environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
        before = _children_seconds()
        done = subprocess.run(
            prefix + command, input=b"", capture_output=True, cwd=folder, env=environment
        )
        seconds = _children_seconds() - before
        found = re.search(rb"ANSWER +(-?[\d.]+(?:[ED][-+]\d+)?)", done.stdout, re.IGNORECASE)
        if not found:
            sys.exit(f"{command[0]} gave no answer: {(done.stdout + done.stderr)[-500:]}")
        megabytes = int(peak.read_text().split()[-1]) / 1024 if prefix else None
    return Measure(seconds, megabytes, float(found[1].upper().replace(b"D", b"E")))


def measure(interpreter, text):
    """`interpreter` is a peer, or one of our dialects with " off" after it if that is wanted."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "work.bas")
        path.write_text(_for_yabasic(text) if interpreter == "yabasic" else text)
        return run(_command(interpreter, str(path)))


def quickest(jobs, repeats):
    """The best run of each job. They take turns, so that a busy minute slows them all alike."""
    rounds = [{name: job() for name, job in jobs.items()} for _ in range(repeats)]
    return {name: min((runs[name] for runs in rounds), key=lambda r: r.seconds) for name in jobs}
