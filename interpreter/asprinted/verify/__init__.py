"""Hold paper, listing and port against each other.

Start at `engine.verify_case`, which takes a case from `case.reader.load_case` and returns the
objects of `report`. `witnesses` runs listings and ports, `compare` gives the verdicts, `sweep`
tries generated inputs and `digits` tells stable digits from rounding noise.

Nothing is imported here, because pytest loads this package's plugin in every project.
"""
