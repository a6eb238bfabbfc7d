"""Run a port. Only the caller, never a case file, can name a file of code or a command.

`choose.open_port` gives a `base.Port` of one of four kinds: a Python `function`, an `r_function`,
a `command` or a `spreadsheet`. `process` watches the programs that two of them start, and
`printed` reads numbers as other languages print them.
"""
