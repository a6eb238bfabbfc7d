"""What native code needs besides the rules that it shares with Python.

Python holds a double in an int of up to 311 bits, and takes some functions from the C library.
Native code can do neither, so those parts stand here a second time, in the subset of `subset`.
Each gives Python's bits or gives up. Start at `arithmetics`.
"""
