"""Readers for the files that a scenario names: regression data, link losses and maps.

A table is read in stages. `rows` splits its text, `layout` detects the separator and the header,
`cells` stores the cells, `columns` selects the features and the target, and `numerals` parses the
numbers. `csv_file` combines these, and `regressions` makes each robot's objective of the result. A
`summary` stands in for a file that is on another computer.

`links` reads recorded link losses with the same parts, and `map_file` reads Nav2 maps.
"""
