"""Time asprinted against yabasic, PC-BASIC and C, as far as they are on the PATH.

    python tests/benchmarks/interpreters.py [PART...]

It prints the tables of docs/reference/performance.md. Each answer of a peer is compared with ours.
"""

import math
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import NamedTuple

from processes import WORKLOADS, listing, measure, quickest, run
from sweep import sweep_listing

DIALECTS = ("n88", "gw")
REPEATS = 3
ONE_LINE = '10 PRINT "ANSWER ";1\n'


class Workload(NamedTuple):
    title: str
    file: str
    ours: tuple[int, int]  # two sizes that warm up alike, so the extra time is the extra steps'
    yabasic: int  # the peers' second size is a one-line program
    pcbasic: int
    aim: str  # for yabasic's time over ours
    power: int = 1  # of the size, which gives the steps
    first_line: str = ""
    agreement: float = 1e-4  # singles against binary64

    def text(self, size):
        return self.first_line + listing(self.file, size)


DOUBLES = "5 DEFDBL B,L,P,R,T\n"
STEPS = [
    Workload("Inverting a matrix", "inversion", (600, 760), 150, 16, "15 / 8", power=3),
    Workload("GOTO and GOSUB", "spaghetti", (10**6, 16 * 10**6), 2 * 10**6, 2000, "5 / 4"),
    Workload("Runge-Kutta", "runge_kutta", (10**5, 3 * 10**6), 300_000, 200, "5 / 4"),
    Workload("Likelihood", "likelihood", (5000, 200_000), 80_000, 40, "1.2 / 0.6"),
    Workload("The same in doubles", "likelihood", (5000, 80_000), 80_000, 20, "0.25", 1, DOUBLES),
    Workload(
        "Monte Carlo", "monte_carlo", (10**5, 3 * 10**6), 10**6, 600, "1.2 / 0.6", agreement=0.05
    ),
    Workload("Strings", "strings", (1000, 11_000), 20_000, 40, ""),
]

# Programs that native code cannot help, or that end just as it has been compiled.
AWKWARD = {
    "A PRINT on each turn": "20 FOR I=1 TO 30000:X=I/7:PRINT X:NEXT",
    "A PRINT after three turns": "20 FOR I=1 TO 50000:FOR J=1 TO 3:X=X+J:NEXT:PRINT X:NEXT",
    "A trapped error on every other turn": (
        "10 ON ERROR GOTO 90\n20 FOR I=1 TO 90000:X=1/(I-2*INT(I/2)):NEXT:GOTO 99\n90 RESUME NEXT"
    ),
    "A large array, used by strings too": (
        "10 DIM A(999,999)\n20 FOR I=1 TO 999:FOR J=1 TO 9:A(I,J)=J:NEXT\n"
        "30 FOR J=1 TO 400:A(I,J)=LEN(A$):NEXT:NEXT"
    ),
    **{
        f"A loop that ends after {turns:,} turns": f"20 I=I+1:X=X+I/3:IF I<{turns} THEN 20"
        for turns in (300_000, 450_000, 600_000)
    },
}


def row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def head(*cells):
    print()
    row(*cells)
    print("|---|" + "--:|" * (len(cells) - 1))


def figure(x):
    return f"{x:,.0f}" if x >= 10 else f"{x:.2g}"


def both(values):
    return " / ".join(map(figure, values))


def agree(theirs, ours, tolerance):
    if not math.isclose(theirs.answer, ours.answer, rel_tol=tolerance):
        sys.exit(f"the answers differ: the peer gives {theirs.answer} and we give {ours.answer}")


def step_times(workload, extra_jobs):
    """Each one's time for a step, and all the runs."""
    sizes = dict.fromkeys(DIALECTS, workload.ours)
    if shutil.which("yabasic"):
        sizes["yabasic"] = 0, workload.yabasic
    jobs = {
        (name, size): partial(measure, name, workload.text(size) if size else ONE_LINE)
        for name, pair in sizes.items()
        for size in pair
    }
    runs = quickest(jobs | extra_jobs, REPEATS)
    if shutil.which("pcbasic"):  # once is enough, for so slow a peer
        sizes["pcbasic"] = 0, workload.pcbasic
        runs["pcbasic", 0] = measure("pcbasic", ONE_LINE)
        runs["pcbasic", workload.pcbasic] = measure("pcbasic", workload.text(workload.pcbasic))
    times = {}
    for name, (small, large) in sizes.items():
        seconds = runs[name, large].seconds - runs[name, small].seconds
        times[name] = seconds / (large**workload.power - small**workload.power)
        if name not in DIALECTS:
            runs["same job as", name] = measure("gw", workload.text(large))
            agree(runs[name, large], runs["same job as", name], workload.agreement)
    return times, runs


def c_jobs(folder):
    if not shutil.which("cc"):
        return {}
    program = str(Path(folder, "inversion"))
    subprocess.run(["cc", "-O2", "-o", program, WORKLOADS / "inversion.c"], check=True)
    return {("C", size): partial(run, [program, str(size)]) for size in (600, 1000)}


def steps():
    head("Workload", "Our step, ns", "yabasic", "Aim", "PC-BASIC", "Whole `gw` run / yabasic's")
    against_c = "There is no C compiler."
    for workload in STEPS:
        with tempfile.TemporaryDirectory() as folder:
            extra = c_jobs(folder) if workload.file == "inversion" else {}
            times, runs = step_times(workload, extra)
        ratios = {peer: both(times[peer] / times[d] for d in DIALECTS) for peer in times}
        whole = ""
        if "yabasic" in times:
            theirs = runs["yabasic", workload.yabasic].seconds
            whole = f"{runs['same job as', 'yabasic'].seconds:.2f} s / {theirs:.2f} s"
        ours = both(1e9 * times[dialect] for dialect in DIALECTS)
        peers = ratios.get("yabasic", ""), workload.aim, ratios.get("pcbasic", "")
        row(workload.title, ours, *peers, whole)
        if extra:
            agree(runs["C", 600], runs["n88", 600], workload.agreement)
            step = (runs["C", 1000].seconds - runs["C", 600].seconds) / (1000**3 - 600**3)
            against_c = (
                f"The n88 inversion takes {times['n88'] / step:.1f} times C's time (aim 20)."
            )
    print(f"\n{against_c} The aim for strings is 1,000 times PC-BASIC.")


def awkward():
    head("Program", "Native code off, s", "On over off (aim 1.2)")
    for title, text in AWKWARD.items():
        text += '\n99 PRINT "ANSWER ";1\n'
        runs = quickest({n: partial(measure, f"n88 {n}", text) for n in ("off", "auto")}, 5)
        off = runs["off"].seconds
        row(title, f"{off:.2f}", f"{runs['auto'].seconds / off:.2f}")


def sweep():
    head("A sweep", "ms for an input", "Regions compiled")
    command = [sys.executable, str(Path(__file__).with_name("sweep.py"))]
    for title, mode, inputs in ("Ours", "auto", 1000), ("Native code off", "off", 100):
        done = run(["env", f"ASPRINTED_NATIVE={mode}", *command, str(inputs)])
        row(f"{title}, {inputs:,} inputs", figure(1000 * done.seconds / inputs), f"{done.answer:g}")
    if shutil.which("yabasic"):
        runs = [measure("yabasic", sweep_listing(f"Q={400 + index}")) for index in range(100)]
        row("yabasic, 100 processes", figure(10 * sum(each.seconds for each in runs)), "")


def straight_listing(lines):
    """Every line runs, once."""
    rows = [f"{number} X={number}/7:T=T+X/(X+{number % 9 + 1})" for number in range(1, lines)]
    return "\n".join([*rows, f'{lines} PRINT "ANSWER ";T\n'])


def memory_ratio(one, other):
    return f"{one.megabytes / other.megabytes:.2f}" if other.megabytes else ""


def scaling():
    head("Ten times the", "Time", "Peak memory")
    for title, small, large in (
        ("Steps (aim 12 and 1)", *(listing("runge_kutta", n) for n in (1_500_000, 15_000_000))),
        ("Lines, from 1,000, all of them run", straight_listing(1000), straight_listing(10_000)),
    ):
        few, many = measure("n88", small), measure("n88", large)
        row(title, f"× {many.seconds / few.seconds:.1f}", f"× {memory_ratio(many, few)}")


def start_up():
    head("One line", "Seconds", "Peak memory over ours")
    names = ["n88", *filter(shutil.which, ("pcbasic", "yabasic"))]
    runs = quickest({name: partial(measure, name, ONE_LINE) for name in names}, 2 * REPEATS)
    for name, done in runs.items():
        row(name, f"{done.seconds:.3f}", memory_ratio(done, runs["n88"]))


PARTS = {part.__name__: part for part in (steps, awkward, sweep, scaling, start_up)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"no part {', '.join(sorted(unknown))}: choose from {', '.join(PARTS)}")
    print("Times are CPU time. A pair is n88 / gw, and a peer's figure is its time over ours.")
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
