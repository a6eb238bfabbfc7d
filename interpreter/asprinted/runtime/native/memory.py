"""The memory that the native code of one run works in."""

from collections.abc import Callable
from functools import partial

import wasmtime

from asprinted.compiler.native import layout
from asprinted.runtime.native.modules import Compiled, engine
from asprinted.runtime.native.state import Unavailable

_PAGE = 65536


class Memory:
    """`bytes`, `integers` and `floats` are three views of it."""

    def __init__(self) -> None:
        self._store = wasmtime.Store(engine())
        self._functions: dict[Compiled, Callable[[], object]] = {}
        pages = wasmtime.Limits(layout.ARRAYS // _PAGE + 1, None)
        try:
            self._memory = wasmtime.Memory(self._store, wasmtime.MemoryType(pages))
        except wasmtime.WasmtimeError as error:  # as under a limit on address space
            raise Unavailable(str(error)) from error
        self._view()

    def _view(self) -> None:
        self.bytes = memoryview(self._memory.get_buffer_ptr(self._store)).cast("B")
        self.integers = self.bytes.cast("q")
        self.floats = self.bytes.cast("d")

    def reach(self, size: int) -> None:
        """Make sure of at least this many bytes."""
        if size > len(self.bytes):
            try:
                self._memory.grow(self._store, (size - len(self.bytes)) // _PAGE + 1)
            except wasmtime.WasmtimeError as error:
                raise Unavailable(str(error)) from error
            self._release()
            self._view()

    def function(self, code: Compiled) -> Callable[[], object]:
        """What calls a region."""
        if code not in self._functions:
            try:
                instance = wasmtime.Instance(self._store, code.module, [self._memory])
            except wasmtime.WasmtimeError as error:
                raise Unavailable(str(error)) from error
            run = instance.exports(self._store)["run"]
            assert isinstance(run, wasmtime.Func)
            self._functions[code] = partial(run, self._store)
        return self._functions[code]

    def _release(self) -> None:
        """Any later use of a view is then an error, and not a read of freed memory."""
        self.floats.release()
        self.integers.release()
        self.bytes.release()

    def close(self) -> None:
        self._release()
        self._store.close()
