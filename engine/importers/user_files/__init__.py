"""Files as people have them, under any name and any headings: lists of plant, and downloads.

`sheet` opens one, with `layouts`, `margins` and `series`, and `roles` says which column is which
for each of the `kinds`. `plant` reads a list, `forecast` a load or a wind, and `history` past
errors. `times` lays their rows on a day.
"""
