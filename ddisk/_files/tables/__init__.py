"""Tables of observations.

`formats.read_table` turns any format into a `Table` of text cells, and knows nothing of their
meaning. `quantities`, `errors`, `limits` and `rows` say what a table states about one of its
columns, and `bands` reads the names of filters. `profile` and `photometry` choose the columns,
and put the answers together.
"""
