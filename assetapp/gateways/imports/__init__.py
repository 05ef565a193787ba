"""Importing CSV files and workbooks: on the page, by command, and from the watched folder.

A file goes through these steps:

1. `grids` turns it into rows of text, whatever its format.
2. `table` finds the header and the rows of data among those rows.
3. `source` works out what each column means, and collects warnings and problems.
4. A `Format` checks and saves the rows: `readings` for measurements, `records` for the rest.

`kinds.import_file` runs them all.
"""
