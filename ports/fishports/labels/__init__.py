"""What labels and headings say, for files and for DataFrames alike. Nothing here reads a file.

`parsing` reads one label, `years` a run of years, `headings` the name of a column and `units` its
unit. `order` decides which way round a table is, and puts its labels in order.
"""
