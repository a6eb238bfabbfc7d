"""The `fishports` command. Start with `main`; `frame` gives every subcommand the same behaviour."""
