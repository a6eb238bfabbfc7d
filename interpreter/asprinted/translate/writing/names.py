"""Python names for the listing's variables, functions and subroutines."""

import builtins
import keyword
import re
from collections import Counter

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind
from asprinted.translate.program import model as m
from asprinted.translate.program.model import Program, Routine
from asprinted.translate.structure.tree import Aside
from asprinted.translate.writing.library import reserved_names

_SUFFIXES = {"$": "text", "%": "int", "#": "double", "!": "value", "?": "flag"}
_OWN = frozenset({"main", "port", "DATA", "go_to", "inputs", "_"})
_FLAG = re.compile(r"(skip_to|again_from)_\d")
_FILLERS = frozenset(
    {"a", "an", "the", "this", "to", "for", "of", "sub", "subroutine", "routine", "subr", "gosub"}
)
_MOST_WORDS = 5


def is_reserved(name: str) -> bool:
    """Whether a script may need the name for something else."""
    taken = name in _OWN or name in reserved_names() or name in vars(builtins)
    return taken or keyword.iskeyword(name) or bool(_FLAG.match(name))


class Names:
    """The variable that is used most gets the plain name, where several have the same letters."""

    def __init__(self, program: Program) -> None:
        self._taken: set[str] = set()
        self._variables = {m.DATA.name: "data"}
        uses: Counter[str] = Counter()
        for node in program.nodes():
            uses.update([*program.reads(node.action), *m.binds(node.action)])
        if m.DATA.name in uses:
            self._taken.add("data")
        for name, wish in program.inputs.items():
            self._variables[name] = self._claim(wish)
        self._variables |= {name: self._variables[other] for name, other in program.aliases.items()}
        self.constants = {name: self._claim_for(name, upper=True) for name in program.constants}
        self.functions = {
            name: self._claim(
                "fn_" + _stem(name[2:]), f"fn_{_stem(name[2:])}_{_SUFFIXES[name[-1]]}"
            )
            for name in program.functions
        }
        self.routines = dict.fromkeys(program.routines[1:], "")
        for function in program.functions.values():
            uses.update(parameter.name for parameter in function.parameters)
        for name in sorted(uses, key=lambda name: (name[-1] != "!", -uses[name], name)):
            self.variable(name)
        for routine in self.routines:
            self.routines[routine] = self._name_routine(program, routine)

    def variable(self, name: str) -> str:
        if name not in self._variables:
            self._variables[name] = self._claim_for(name)
        return self._variables[name]

    def _claim(self, *wishes: str) -> str:
        """The first of these that is free, or the last with a number."""
        for wish in wishes:
            wish += "_" * is_reserved(wish)
            if wish not in self._taken:
                break
        name, copies = wish, 1
        while name in self._taken:
            copies += 1
            name = f"{wish.rstrip('_')}_{copies}"
        self._taken.add(name)
        return name

    def _claim_for(self, name: str, *, upper: bool = False) -> str:
        stem = _stem(name)
        suffix = _SUFFIXES.get(name.removesuffix("()")[-1], "result")
        if name.endswith("()"):
            suffix = "array" if suffix == "value" else suffix + "s"
        wishes = [stem, f"{stem}_{suffix}"]
        if upper:
            # Alone, these look like digits.
            return self._claim(*(wish.upper() for wish in wishes if wish not in ("i", "o")))
        return self._claim(*("ell" if wish == "l" else wish for wish in wishes))

    def _name_routine(self, program: Program, routine: Routine) -> str:
        """By its label, a comment, its results or what it prints, and at worst by its line."""
        line = routine.entry.line
        actions = [node.action for node in sorted(routine.nodes(), key=lambda node: node.at)]
        kinds = set(map(type, actions))
        results = "_".join(self.variable(name).rstrip("_") for name in routine.results)
        name = _stem(routine.label) or _words(description(program, routine))
        if not name and 0 < len(routine.results) <= 3:
            name = f"ask_{results}" if ir.Input in kinds else f"compute_{results}"
        if not name and ir.Print in kinds and not (routine.results or m.Call in kinds):
            prints = tuple(action for action in actions if isinstance(action, ir.Print))
            texts = (
                p.value
                for p in m.parts(prints)
                if isinstance(p, ir.Const) and p.kind is Kind.STRING
            )
            opening = b" ".join(b" ".join(texts).split()[:3]).decode("latin-1")
            name = f"show_{_words(opening) or line}"
        name = name or f"subroutine_{line}"
        return self._claim(name, f"{name}_{line}")


def description(program: Program, routine: Routine) -> str:
    """The comment above a subroutine, or else one beside a GOSUB to it or beside its first line."""
    first = routine.entry.successors[0]
    own = first.remarks + (first.successors[0].remarks if isinstance(first.action, m.Enter) else ())
    calls = [node for node in program.nodes() if node.action == m.Call(routine)]
    at_calls = [text for node in calls for text in node.remarks if isinstance(text, Aside)]
    above = [text for text in own if not isinstance(text, Aside)]
    return next(iter([*above, *at_calls[: len(set(at_calls)) == 1], *own]), "")


def _words(text: str) -> str:
    """A name from the first clause of a text, if that is short and in English letters."""
    clause = re.split(r"[:;,(]| - |--|\. ", re.sub(r"^\S+ ?= ?", "", text.lower()))[0]
    words = [word for word in re.findall(r"[a-z0-9]+", clause) if word not in _FILLERS]
    real = [word for word in words if len(word) > 2 and word.isalpha()]
    fits = clause.isascii() and real and len(words) <= min(_MOST_WORDS, 3 * len(real))
    return "_".join(words) if fits and words[0][0].isalpha() else ""


def _stem(name: str) -> str:
    name = name.removeprefix("result ")
    return re.sub(r"[^a-z0-9]", "_", name.removesuffix("()").rstrip("%!#$?").lower())
