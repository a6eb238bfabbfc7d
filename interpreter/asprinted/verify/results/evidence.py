"""What a comparison showed. `docs/reference/verify.md` explains each word."""

from enum import StrEnum


class Verdict(StrEnum):
    """Whether the witnesses agree. Stored records hold these values, so they never change."""

    REPRODUCED = "reproduced"
    AFTER_ERRATA = "reproduced after errata"
    KNOWN = "differs (known)"
    DIFFERS = "differs"
    NOT_RUN = "not run"


class Evidence(StrEnum):
    """What stands behind a verdict. Every view shows this word."""

    REPRODUCED = "reproduced"  # A printed figure or bound, to which nothing was fitted.
    CALIBRATED = "calibrated"  # An input or a tolerance was recovered from the printed figure.
    AGREES = "agrees"  # No printed figure: only listings and ports were compared.
    KNOWN = "differs (known)"
    OPEN = "differs (open)"  # The case states the difference, but cannot explain it.
    DIFFERS = "differs"
    NOT_RUN = "not run"
