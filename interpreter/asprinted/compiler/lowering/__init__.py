"""The syntax tree to typed steps. Start at `statements.Lowering`.

It hands each statement to a function in `variables`, `control`, `input_output`, `graphics` or
`commands`. Those lower their operands with `expressions`, which builds on `operators`.
"""
