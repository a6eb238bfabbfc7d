"""The Python text of names, expressions, statements and the whole file."""
