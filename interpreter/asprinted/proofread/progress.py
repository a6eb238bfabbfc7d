"""Show how far OCR has come."""

import sys


def show_progress(done: int, total: int) -> None:
    """A terminal gets one line that changes. A log gets a line a page, if there are several."""
    message = f"reading page {done + 1} of {total}" if done < total else ""
    if sys.stderr.isatty():
        print(f"\r{message:32}\r", end="", file=sys.stderr, flush=True)
    elif message and total > 1:
        print(message, file=sys.stderr, flush=True)
