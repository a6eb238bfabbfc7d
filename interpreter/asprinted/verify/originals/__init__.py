"""A paper's own listing: the user's copy of it, and the numbers that stand in for it."""
