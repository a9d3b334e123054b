"""Keeping the numbers that a solver sees within the range of its tolerances."""
