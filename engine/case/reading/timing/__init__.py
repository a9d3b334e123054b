"""The one understanding of times, for a case's tables and for downloads alike.

`columns` finds the cells that tell the time, and `labels` and `zones` parse them. `timeline` says
when each row's interval begins, and `clock` lays the rows on a day's steps. `hour_column` and
`hours` number a case's tables by that.
"""
