"""The `asprinted` command. Start at `main`; each subcommand is a module of its own."""
