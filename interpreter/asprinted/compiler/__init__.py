"""The syntax tree to code that runs. Start at `unit.Unit`.

`lowering` turns the tree into the typed steps of `ir`. A back end, such as `python`, turns steps
into functions.
"""
