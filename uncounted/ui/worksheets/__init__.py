"""The pieces of the worksheets page."""
