"""Find the listings in a paper's text.

`rows` reads the text, with `columns` to put it in reading order. `finder` picks the rows of each
listing, and `wrapping` judges the doubtful ones. `problems` says when the result may not be whole.
"""

from asprinted.source.paper.finder import Found, choose_listing, find_listings

__all__ = ["Found", "choose_listing", "find_listings"]
