"""NumPy ports of the methods in five Japanese fisheries papers."""
