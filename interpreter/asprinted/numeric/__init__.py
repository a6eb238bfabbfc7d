"""Period arithmetic, functions, RND, and the reading and printing of numbers.

Start at `base.Arithmetic`, the interface that the compiler binds. `make_arithmetic` picks its
subclass: `nec.Nec`, `gw.Gw` or `kbasic.Kbasic`, which share Microsoft's formats (`formats`,
`binary`), or one of the two replacements, `ieee.Ieee` and `perturbed.Perturbed`.
"""

from asprinted.numeric.base import Arithmetic
from asprinted.numeric.choice import make_arithmetic

__all__ = ["Arithmetic", "make_arithmetic"]
