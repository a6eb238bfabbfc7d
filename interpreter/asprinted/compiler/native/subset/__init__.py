"""A compiler from a small typed subset of Python to WebAssembly. Start at `library`.

`asprinted.numeric.subset` says what the subset is.
"""
