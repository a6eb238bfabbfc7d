"""Time asprinted against whichever other BASIC interpreters are on the PATH.

    python tests/benchmarks/interpreters.py [WORKLOAD...]

The slow peers get a smaller job, so the ratios compare the time for one step, start-up taken off.
Each peer's answer is checked against ours for the same job.
"""

import math
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from processes import installed_peers, measure

DIALECTS = ("n88", "gw")
REPEATS = 3
ONE_LINE = '10 PRINT "ANSWER ";1\n'
AGREEMENT = 1e-4  # singles against binary64, over some hundred operations


class Workload(NamedTuple):
    listing: Callable[[int], str]
    sizes: tuple[int, int, int]  # for PC-BASIC, for bwbasic and yabasi, and for the rest
    power: int = 1  # of the size, which gives the steps


def from_file(name, first_line=""):
    text = first_line + (Path(__file__).parent / "workloads" / f"{name}.bas").read_text()
    return lambda size: re.sub(r"(?m)^20 N=\d+", f"20 N={size}", text)


def long_listing(lines):
    """Subroutines of ten lines each, of which five are called."""
    rows = [f"{call} GOSUB {100 + lines // 50 * 10 * (call - 1)}" for call in range(1, 6)]
    rows += ['6 PRINT "ANSWER ";T', "7 END"]
    for number in range(100, 100 + lines):
        sum_line = f"T=T+SQR({number})/{number % 9 + 1}"  # short, to fit PC-BASIC's 64 KB
        rows.append(f"{number} {'RETURN' if number % 10 == 9 else sum_line}")
    return "\n".join(rows) + "\n"


def straight_listing(lines):
    """Every line runs, once."""
    rows = [f"{number} X={number}/7:T=T+X/(X+{number % 9 + 1})" for number in range(1, lines)]
    return "\n".join([*rows, f'{lines} PRINT "ANSWER ";T\n'])


WORKLOADS = {
    "inversion": Workload(from_file("inversion"), (20, 50, 100), power=3),
    "likelihood": Workload(from_file("likelihood"), (50, 2000, 5000)),
    "doubles": Workload(from_file("likelihood", "5 DEFDBL B,L,P,R,T\n"), (50, 2000, 5000)),
    "spaghetti": Workload(from_file("spaghetti"), (2000, 30000, 300000)),
    "strings": Workload(from_file("strings"), (40, 1000, 6000)),
}


@cache
def timed(interpreter, text, double_functions=False):
    repeats = REPEATS * 3 if text == ONE_LINE else REPEATS
    return measure(interpreter, text, repeats, double_functions=double_functions)


def net(interpreter, text, double_functions=False):
    return timed(interpreter, text, double_functions).seconds - timed(interpreter, ONE_LINE).seconds


def memory_ratio(theirs, ours):
    return f"{theirs.megabytes / ours.megabytes:8.2f}" if ours.megabytes else "       -"


def agree(theirs, ours):
    if not math.isclose(theirs.answer, ours.answer, rel_tol=AGREEMENT):
        sys.exit(f"the answers differ: the peer gives {theirs.answer} and we give {ours.answer}")


def per_step(name, workload, peers):
    full = workload.listing(workload.sizes[2])
    for dialect in DIALECTS:
        ours = timed(dialect, full)
        our_step = net(dialect, full) / workload.sizes[2] ** workload.power
        print(f"{name}, {dialect}: {ours.seconds:.2f} s for the whole run")
        for peer in peers:
            size = workload.sizes[{"pcbasic": 0, "yabasic": 2}.get(peer, 1)]
            text = workload.listing(size)
            # N88-BASIC's EXP and LOG of a double are double. GW-BASIC's are only with /D.
            double = peer == "pcbasic" and dialect == "n88" and "DEFDBL" in text
            theirs = timed(peer, text, double)
            if theirs is None:
                print(f"  {peer:10} cannot run it")
                continue
            agree(theirs, timed(dialect, text))
            step = net(peer, text, double) / size**workload.power
            whole = f"{theirs.seconds / ours.seconds:8.2f}" if text == full else ""
            print(f"  {peer:10}{step / our_step:8.2f}{memory_ratio(theirs, ours)}{whole}")


def whole_run(name, text, peers):
    ours = timed("n88", text)
    print(f"{name}, n88: {ours.seconds:.2f} s for the whole run")
    for peer in peers:
        if (theirs := timed(peer, text)) is None:
            print(f"  {peer:10} cannot run it")
            continue
        agree(theirs, ours)
        print(f"  {peer:10}{'':8}{memory_ratio(theirs, ours)}{theirs.seconds / ours.seconds:8.2f}")


def scaling():
    steps = WORKLOADS["spaghetti"].listing
    for name, small, large in (
        ("steps", steps(200_000), steps(2_000_000)),
        ("lines, few run", long_listing(2000), long_listing(20_000)),
        ("lines, all run", straight_listing(2000), straight_listing(20_000)),
    ):
        few, many = timed("n88", small), timed("n88", large)
        times = many.seconds / few.seconds
        print(
            f"ten times the {name}: time x {times:.1f}, memory x {memory_ratio(many, few).strip()}"
        )


def main(chosen):
    peers = installed_peers()
    jobs = {name: lambda n=name: per_step(n, WORKLOADS[n], peers) for name in WORKLOADS}
    jobs["start-up"] = lambda: whole_run("one line", ONE_LINE, peers)
    jobs["long"] = lambda: whole_run("2,000 lines", long_listing(2000), peers)
    jobs["scaling"] = scaling
    if unknown := set(chosen) - set(jobs):
        sys.exit(f"no workload {', '.join(sorted(unknown))}: choose from {', '.join(jobs)}")
    print(f"Peers found: {', '.join(peers) or 'none'}. Each figure is the peer's over ours.")
    print(f"{'':12}{'a step':>8}{'memory':>8}{'whole':>8}")
    for name in chosen or jobs:
        jobs[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
