"""Bytes to numbered lines.

Start at `reader.parse_file`. It decodes a text file or lists a tokenised save (`tokenised`,
`disk`), applies `errata`, refuses `other_basics`, and hands the rows to `lines`. `charset` chooses
the machine's character set. `paper` finds a listing among a paper's prose.
"""
