"""The one exception and the one warning that every port uses."""

__all__ = ["FishportsError", "FishportsWarning"]


class FishportsError(ValueError):
    """The data or an argument cannot be used. The message names the place and the cause."""


class FishportsWarning(UserWarning):
    """A result was computed, but should be read with care."""
