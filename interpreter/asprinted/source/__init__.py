"""Bytes to numbered lines.

Start at `reader.read_listing`. It decodes a text file (`text`, `guess`) or lists a tokenised save
(`tokenised`, `disk`), applies `errata`, and hands the rows to `lines`. `charset` then turns the
listing's strings into the machine's bytes. `paper` finds a listing among a paper's prose.
"""
