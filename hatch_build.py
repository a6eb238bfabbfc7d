"""Put the parser's tables in the wheel, so that even a read-only install starts quickly."""

import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ParserTables(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._folder = tempfile.TemporaryDirectory()
        if version == "editable":  # a checkout builds them on first use
            return
        sys.path.insert(0, str(Path(self.root, "interpreter")))
        from asprinted.syntax.grammar import FILES, build_table, table_name

        for family in FILES:
            table = Path(self._folder.name, table_name(family))
            table.write_bytes(build_table(family))
            build_data["force_include"][str(table)] = f"asprinted/syntax/grammars/{table.name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._folder.cleanup()
