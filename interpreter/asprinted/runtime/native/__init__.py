"""Run hot loops as native code. Start at `accelerator`.

`accelerator`, `compiling`, `history` and `forecast` decide what to compile and when to call it.
They import the other modules, and wasmtime, only once some loop is worth it.
"""
