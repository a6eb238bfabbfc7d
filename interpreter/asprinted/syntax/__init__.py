"""Numbered lines to a typed tree. Start at `parser.parse_line`; the nodes are in `tree`."""
