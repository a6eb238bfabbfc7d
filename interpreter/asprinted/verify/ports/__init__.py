"""Find a port and call it. `function` is for ports in Python."""
