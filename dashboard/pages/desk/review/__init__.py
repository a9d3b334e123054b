"""The sections of a solved day. Each module has a `layout()` and a `register(app, services)`.

They follow two controls, `hour` and `scenario`, and the run in the `run-shown` store.
"""
