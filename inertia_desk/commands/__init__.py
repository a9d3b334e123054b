"""One module for each command: its docstring is the help, and it has `configure` and `run`.

`shared` holds what several commands need, and `summaries` the text that they print.
"""
