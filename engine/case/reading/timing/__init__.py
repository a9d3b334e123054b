"""The one understanding of times, for a case's tables and for downloads alike.

`columns` finds the cells that tell the time, and `codes`, `labels` and `zones` parse them.
`readings` and `periods` make a `timeline` of them, which `clock` lays on a day's steps.
`hour_column` and `hours` number a case's tables by that.
"""
