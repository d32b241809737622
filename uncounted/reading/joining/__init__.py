"""Several files, or several sheets, as one table.

Each is read by itself first, as a *part*, which settles its headings, its decimal mark and its
roles. `columns` then lines the parts up, `origins` labels their rows, `repeats` drops what was
given twice, and `joined` stacks them.
"""
