"""Frequency response and DC power flow, as pure NumPy functions."""
