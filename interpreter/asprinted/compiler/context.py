"""What code depends on besides the program's text."""

from string import ascii_uppercase
from typing import NamedTuple

DEFAULT_TYPES = "!" * 26


class Context(NamedTuple):
    """When it changes, code is compiled again. Steps depend only on the first two fields."""

    arithmetic: str = "period"
    types: str = DEFAULT_TYPES  # the mark of an unmarked name, by its first letter
    base: int = 0
    show_lines: bool = False  # TRON
    observed: bool = False  # an `Observer` hears of each statement and assignment
    coverage: bool = False  # the lines that are reached are noted

    def full_name(self, name: str) -> str:
        return name if name[-1] in "%!#$" else name + self.types[ord(name[0]) - ord("A")]

    def short_name(self, name: str) -> str:
        """A full name, without its mark where a listing would need none."""
        return name[:-1] if name[-1] != "$" and self.full_name(name[:-1]) == name else name

    def with_type(self, mark: str, letters: str) -> "Context":
        """The context after DEFINT or its kin."""
        pairs = zip(ascii_uppercase, self.types, strict=True)
        return self._replace(types="".join(mark if key in letters else old for key, old in pairs))
