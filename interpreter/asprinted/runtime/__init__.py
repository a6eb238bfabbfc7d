"""One run of a program. Start at `machine.Machine`.

The machine makes the parts, and gives each one the others that it needs. `services` says which
part answers each call from compiled code, and `loop` goes from one compiled region to the next.
"""
