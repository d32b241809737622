"""The page for overlapping lists."""
