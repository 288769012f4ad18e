"""The one reader of ordinary tables, whether they are uploaded, loaded into a grid or pasted.

`layout` finds a table's headings and rows, `headings` and `cells` take each of those apart, and `model` holds what
was understood. `grids` then fills the columns that a grid wants. `roles` decides what the columns of an uploaded
file are, which `readers.formats.table` turns into readings.
"""
