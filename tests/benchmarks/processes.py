"""Start each interpreter on a listing, and measure the whole process."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

# PC-BASIC's command prints nothing without a terminal. `double` is GW-BASIC's /D switch.
PCBASIC = """
import sys, pcbasic
with pcbasic.Session(input_streams=None, output_streams=sys.stdout, double={double}) as session:
    session.execute(open(sys.argv[1]).read())
    session.execute("RUN")
"""


class Measure(NamedTuple):
    seconds: float
    megabytes: float | None
    answer: float


def _python_of(script):
    """The Python that an installed command runs under."""
    beside = Path(script).with_name("python")
    return str(beside) if beside.exists() else sys.executable


def installed_peers():
    return [name for name in ("pcbasic", "bwbasic", "yabasi", "yabasic") if shutil.which(name)]


def _command(interpreter, path, *, double_functions):
    if interpreter == "pcbasic":
        script = PCBASIC.format(double=double_functions)
        return [_python_of(shutil.which("pcbasic")), "-c", script, path]
    if interpreter in ("n88", "gw"):
        program = shutil.which("asprinted", path=Path(sys.executable).parent) or "asprinted"
        return [program, "run", path, "--dialect", interpreter]
    return [interpreter, path]


def _translated(interpreter, text):
    """The peers in C and yabasi know binary64 alone, and yabasic has its own IF, PRINT and SQR."""
    if interpreter in ("bwbasic", "yabasi", "yabasic"):
        text = re.sub(r"(?m)^\d+ DEFDBL.*\n", "", text)
    if interpreter == "yabasic":
        text = re.sub(r"THEN (\d)", r"GOTO \1", text).replace('";', '",').replace("SQR", "SQRT")
    return text


def _once(command, folder):
    # A child's peak memory includes its parent's, unless a small program such as time starts it.
    meter, peak = shutil.which("time"), Path(folder, "peak")
    prefix = [meter, "-f", "%M", "-o", str(peak)] if meter and sys.platform == "linux" else []
    environment = {key: value for key, value in os.environ.items() if "DONTWRITEBYTE" not in key}
    start = time.perf_counter()
    done = subprocess.run(
        prefix + command, stdin=subprocess.DEVNULL, capture_output=True, cwd=folder, env=environment
    )
    seconds = time.perf_counter() - start
    found = re.search(rb"ANSWER +(-?[\d.]+(?:[ED][-+]\d+)?)", done.stdout, re.IGNORECASE)
    if not found:
        return None
    megabytes = int(peak.read_text().split()[-1]) / 1024 if prefix else None
    return Measure(seconds, megabytes, float(found[1].upper().replace(b"D", b"E")))


def measure(interpreter, text, repeats, *, double_functions=False):
    """The quickest of some runs, or None if the interpreter cannot run the listing."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "work.bas")
        path.write_text(_translated(interpreter, text))
        command = _command(interpreter, str(path), double_functions=double_functions)
        runs = [_once(command, folder) for _ in range(repeats)]
    return None if None in runs else min(runs, key=lambda run: run.seconds)
