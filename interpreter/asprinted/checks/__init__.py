"""Faults found without running, and proposed repairs for scan damage.

Start at `checker.check`, which works in two passes. The first takes a line at a time: `rows` puts
wrapped and misnumbered rows together, and `mending` tries edits on lines that do not parse. The
second reads the mended `program` whole: `flow`, `loops`, `names`, `arrays`, `letters`, `digits`,
`data` and `continuations`. So a damaged line does not set off a trail of other findings. `suggest`
writes the proposals as errata.
"""
