"""The syntax tree to Python code. Start at `unit.Unit`.

`statements` and `expressions` lower the tree to the typed form in `ir`. `regions` and `python`
turn that into Python functions.
"""
