"""A listing as readable Python. Start at `script.translate`."""
