"""How files, as people save them, become typed tables.

Bytes become a `raw_table` of text through `encodings` and `delimited`, or through `xlsx`. `body`
finds the table in it, with `headings`, `columns` and `wide_tables`. `numbers`, `measures` and
`timing` give its cells their meaning, for `typed_tables`. Whatever one of them interprets, it also
notes.
"""
