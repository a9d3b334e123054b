"""Files as people have them, under any name and any headings: lists of plant, and forecasts.

`sheet` opens one, `roles` says which column is which, and `timed` and `plant` read those columns.
"""
