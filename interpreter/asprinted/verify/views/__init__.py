"""A report as text for the terminal."""
