"""Period arithmetic, functions, RND, and the reading and printing of numbers.

Start at `base.Arithmetic`, the interface that the compiler binds. `choice.make_arithmetic` picks
its subclass: `nec.Nec`, `gw.Gw` or `kbasic.Kbasic`, which share Microsoft's formats (`formats`,
`binary`), or one of the two replacements, `ieee.Ieee` and `perturbed.Perturbed`.

Native code is compiled from the same source. Read `subset` before you change an operation.
"""
