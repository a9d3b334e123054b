"""The stress test: a schedule against scenarios that it was not made for."""
