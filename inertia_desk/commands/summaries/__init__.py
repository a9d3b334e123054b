"""The plain text that a command prints at its end, in a module named after it."""
