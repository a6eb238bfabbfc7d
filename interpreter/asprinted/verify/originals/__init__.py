"""A paper's own listing: the user's copy of it, and the numbers that stand in for it.

`papers` reads the user's files and `copies` picks the listing among them. It knows one by its
`code`, after `doubts` has settled a scan and `fitting` has applied the errata that it needs.
`wording` then lets the case find the results, whatever the prompts say. `stand_in` stores the
hashes and the numbers.
"""
