"""The one layer under all readers of tables: `io/sheets/` for shops, and `io/plant/` for planners' workbooks.

`sources` turns a file into grids of text. A `Table` finds a grid's header and rows, and sees to it that each cell
is used or reported in the account. `cells`, `names`, `totals` and `matrices` read what tables commonly hold.
"""
