"""How files, as people save them, become typed tables.

Bytes become a `grid` of text through `encodings` and `delimited`, or through `sheets`. `layout`
finds the table in the grid, with `headings` and `across`. `numbers`, `units`, `times` and `hours`
give its cells their meaning. Whatever one of them interprets, it also notes.
"""
