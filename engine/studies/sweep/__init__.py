"""One setting over several values."""
