"""The page that compares surveys."""
