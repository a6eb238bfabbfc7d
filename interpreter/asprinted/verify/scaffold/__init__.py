"""Start a case from a listing, for `asprinted new`. Start at `folder.create_case`.

`survey` reads the listing, `probe` runs it once and `search` finds answers on which it gives
results. `feed`, `results` and `ranges` turn that run into inputs, quantities and a sweep, and
`texts` writes them out.
"""
