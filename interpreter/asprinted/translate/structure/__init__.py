"""From a graph of blocks to `if`, `while` and `for`. Nothing here knows about BASIC."""
