"""One run of a program. Start at `machine.Machine`.

Compiled code calls services by name: `files.open` is the method `open` of the machine's part
`files`, which is in the module of that name.
"""
