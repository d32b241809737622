"""The pieces of the start page."""
