"""Files as people save them, for both `asprinted` and `fishports`.

`reading` gives a file's bytes or text, `grid` the cells of a table, and `writing` replaces files
whole. `decoding`, `detection` and `charsets` deal with encodings.
"""
