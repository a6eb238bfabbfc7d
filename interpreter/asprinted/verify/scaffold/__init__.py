"""Start a case from a listing, for `asprinted new`. Start at `folder.create_case`.

`survey` reads the listing, `probe` runs it once and `search` finds answers on which it gives
results. `feed` and `results` turn that run into inputs and quantities, and `texts` writes them out.
"""
