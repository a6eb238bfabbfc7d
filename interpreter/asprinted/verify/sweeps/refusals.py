"""Match a refusal with those that a case declares.

A declaration gives the whole message, so that it cannot cover another refusal.
"""

import re
from collections.abc import Sequence

from asprinted.verify.case.model import Refusal

# It never backtracks, so a case cannot make the match hang.
_NUMBER = r"(?>[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eEdD][-+]?\d+)?)"
# What we add to a listing's own words: `it printed '...'`, or an explanation after its error.
_PRINTED = re.compile(r"it printed (['\"])(.*)\1")
_BASIC_ERROR = re.compile(r"(.+? in \d+): .*")


def own_words(detail: str) -> str:
    """A listing's refusal without our explanation, whose wording may change."""
    if printed := _PRINTED.fullmatch(detail):
        return printed[2]
    error = _BASIC_ERROR.fullmatch(detail)
    return error[1] if error else detail


def _says(declared: str, message: str) -> bool:
    pattern = _NUMBER.join(map(re.escape, " ".join(declared.split()).split("{}")))
    return bool(re.fullmatch(pattern, " ".join(message.split())))


def declaration(refusals: Sequence[Refusal], by: str, message: str) -> Refusal | None:
    """The declaration that the witness `by` may say `message`. `{}` stands for a number."""
    for refusal in refusals:
        if refusal.by == by and _says(refusal.message, message):
            return refusal
    return None
