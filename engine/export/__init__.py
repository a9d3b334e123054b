"""A solved day as files for other programs."""
