"""Copy the helpers that a script uses, and work out its imports."""

import ast
import inspect
from collections.abc import Mapping
from functools import cache

from asprinted.translate.helpers import asking, files, numbers, ports, printing, stopping, strings

_STANDARD = {
    name: f"import {name}"
    for name in (
        "contextlib",
        "decimal",
        "functools",
        "io",
        "math",
        "random",
        "re",
        "sys",
        "time",
        "unicodedata",
    )
} | {"Path": "from pathlib import Path"}
_NUMPY = "np"


class _WithoutAnnotations(ast.NodeTransformer):
    """The rest of a script has none."""

    def visit_arg(self, node: ast.arg) -> ast.arg:
        return ast.arg(node.arg)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        assert node.value
        return ast.copy_location(ast.Assign([node.target], node.value), node)

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        if isinstance(node.value, str) and not node.value.isascii():
            return ast.Name(ascii(node.value))
        pattern = isinstance(node.value, str) and "\\" in node.value and node.value.isprintable()
        return ast.Name(f"r'{node.value!s}'") if pattern else node


@cache
def _sources() -> dict[str, str]:
    """The text of each helper, in the order of their files."""
    sources = {}
    text = "".join(
        map(inspect.getsource, (asking, numbers, strings, printing, files, ports, stopping))
    )
    for node in ast.parse(text).body:
        match node:
            case ast.FunctionDef(name) | ast.ClassDef(name) | ast.AnnAssign(ast.Name(name)):
                sources[name] = ast.unparse(_WithoutAnnotations().visit(node))
            case ast.Assign([ast.Name(name)]):
                sources[name] = text.splitlines()[node.lineno - 1]
    return sources


def reserved_names() -> set[str]:
    return {*_sources(), *_STANDARD, _NUMPY}


def _free_names(text: str) -> set[str]:
    """The names that some top-level statement reads and does not itself bind."""
    found = set()
    for statement in ast.parse(text).body:
        nodes = list(ast.walk(statement))
        names = [node for node in nodes if isinstance(node, ast.Name)]
        bound = {node.arg for node in nodes if isinstance(node, ast.arg)}
        bound |= {node.id for node in names if isinstance(node.ctx, ast.Store)}
        found |= {node.id for node in names} - bound
    return found


def needed_by(code: str, own: Mapping[str, str]) -> tuple[list[str], list[str], list[str]]:
    """The imports, constants and helpers that some code needs. `own` replaces some helpers."""
    sources = {**_sources(), **own}
    if "read_keys" not in _free_names(code):
        sources["ask_line"] = sources["ask_line"].replace("    drop_keys()\n", "")
    used: set[str] = set()
    waiting = _free_names(code)
    while waiting:
        name = waiting.pop()
        used.add(name)
        waiting |= _free_names(sources.get(name, "")) - used
    imports = ["\n".join(text for name, text in _STANDARD.items() if name in used)]
    imports += ["import numpy as np"] * (_NUMPY in used)
    constants = [text for name, text in sources.items() if name in used and name.isupper()]
    others = [text for name, text in sources.items() if name in used and not name.isupper()]
    return [text for text in imports if text], constants, others
