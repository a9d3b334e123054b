"""The `inertia-desk` command: one module for each subcommand."""
