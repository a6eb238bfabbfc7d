"""Run one listing for many inputs in one process, as `verify --sweep` does.

python tests/benchmarks/sweep.py INPUTS
"""

import sys

from processes import listing

import asprinted
from asprinted.runtime.native.history import history_of

POINTS = 50


def sweep_listing(first_line):
    return (
        listing("likelihood", POINTS)
        .replace("30 DIM", f"25 {first_line}\n30 DIM")
        .replace("400*", "Q*")
    )


if __name__ == "__main__":
    program = asprinted.loads(sweep_listing("INPUT Q"), dialect="n88")
    for index in range(int(sys.argv[1])):
        assert program.run([400 + index], coverage=True).status == "ended"
    print("ANSWER", history_of(program._unit).regions)  # how many were compiled
