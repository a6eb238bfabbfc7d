"""The Python back end: typed steps to Python functions. Start at `regions`.

`regions` writes the steps of control, `statements` the other steps, and `expressions` the values.
`names` lists all that generated code can reach.
"""
