"""Faults found without running, and proposed repairs for scan damage.

Start at `checker.check`, which works in two passes. The first takes a line at a time: `numbering`
and `assembly` make lines of the rows, and `damaged_lines` asks `repair` for another reading of
each line that fails. The second reads the repaired `program` whole: `control`, `names`, `arrays`,
`data`, `suspects` and `continuations`. So a damaged line does not set off a trail of other
findings. `suggest` writes the proposals as errata.
"""
