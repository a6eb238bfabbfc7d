"""Between lengths and ages: the age-length key (chapter II), and back again by equation (54)."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fishports import _checks
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.labels.dataframes import labelled
from fishports.length import _classes

_COMPOSITION_AXES = {"proportions": "age", "se": "age", "numbers": "age", "key": "length age"}


@dataclass(frozen=True)
class AgeComposition:
    """`proportions` at age with their standard errors `se`, and the measured `numbers` at age.

    `key` is the share of each age within each class, classes by ages.
    """

    proportions: Floats
    se: Floats
    numbers: Floats
    key: Floats


@labelled(_COMPOSITION_AXES, aged="length age", measured="length")
def age_length_key(measured: ArrayLike, aged: ArrayLike, *, borrow: bool = False) -> AgeComposition:
    """The age composition from counts of animals `measured` (classes,) and `aged` (classes, ages).

    The variance is that of two-stage sampling: the sum over classes of
    a²·k(1 − k)/(n − 1) + a(k − p)²/L, where a is the class's share of the L measured, k its key, n
    its number aged and p the result. A class with one aged animal adds no first term. A class with
    none is an error, unless `borrow` lets it use the nearest class's key.
    """
    counts = _checks.array("measured", measured, ndim=1)
    table = _checks.array("aged", aged, ndim=2)
    _checks.same_length(measured=counts, aged=table)
    if not counts.any() or not table.any():
        raise FishportsError(f"no animal was {'aged' if counts.any() else 'measured'}")
    has_key = table.any(axis=1)
    if not borrow and (bare := (counts > 0) & ~has_key).any():
        raise FishportsError(
            f"class {bare.argmax() + 1} has {counts[bare.argmax()]:g} measured but none aged: "
            "join it to a neighbour, or borrow the nearest class's key"
        )
    keyed = np.flatnonzero(has_key)
    source = np.array([keyed[abs(keyed - i).argmin()] for i in range(len(counts))])
    sizes = table.sum(axis=1)
    key = table[source] / sizes[source, None]
    shares = counts / counts.sum()
    proportions = shares @ key
    # Classes that use one key share its error, so they count as one.
    joined = np.bincount(source, shares, len(counts))
    within = (joined**2 / np.where(sizes > 1, sizes - 1, np.inf)) @ (key * (1 - key))
    between = shares @ (key - proportions) ** 2 / counts.sum()
    return AgeComposition(proportions, np.sqrt(within + between), proportions * counts.sum(), key)


@labelled("length column", numbers="age column", means="age column", sds="age column")
def ages_to_lengths(
    numbers: ArrayLike, means: ArrayLike, sds: ArrayLike, limits: ArrayLike
) -> Floats:
    """Equation (54): numbers at age (a list, or ages by years) shared among length classes.

    Length at age is normal. `means` and `sds` are by age, or ages by years. `limits` holds the
    classes' lower limits, in the same unit; the last class is open, and animals below the first are
    left out. The result has shape (classes,) or (classes, years).
    """
    at_age = _checks.array("numbers", numbers, ndim=(1, 2))
    mean = _checks.array("means", means, ndim=(1, 2))
    sd = _checks.array("sds", sds, ndim=(1, 2), sign="positive")
    for name, values in (("means", mean), ("sds", sd)):
        if values.shape not in (at_age.shape, at_age.shape[:1]):
            raise FishportsError(
                f"numbers has shape {at_age.shape}, but {name} has {values.shape}: "
                "give one for each age, or one for each cell"
            )
    edges = np.append(_classes.limits(limits), np.inf)[:, None, None]
    ages = len(at_age)
    shares = np.diff(
        scipy.special.ndtr((edges - mean.reshape(ages, -1)) / sd.reshape(ages, -1)), axis=0
    )
    at_length: Floats = (shares * at_age.reshape(ages, -1)).sum(axis=1)
    return at_length if at_age.ndim == 2 else at_length[:, 0]
