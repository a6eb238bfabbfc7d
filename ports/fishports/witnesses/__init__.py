"""The ports as `asprinted verify` calls them: the entry points of the group `asprinted.ports`.

Each module has one function, `port`, that takes a case's inputs by name and returns its
quantities by name. They hold no method of their own, and are not for other use.
"""
