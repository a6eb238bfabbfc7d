"""The native back end: typed steps to WebAssembly text. `runtime.native` runs it.

`plan` chooses the statements of a region, and `region` makes them a module: `jumps` arranges them,
`control` writes their steps, and `values` their expressions. The arithmetic is not written here:
`subset` compiles it from `numeric`'s own source.
"""
