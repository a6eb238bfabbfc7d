"""Run hot loops as native code. Start at `accelerator`.

`accelerator`, `history` and `forecast` decide what to compile and when to call it. They import
`session`, `arrays` and wasmtime only once some loop is worth it.
"""
