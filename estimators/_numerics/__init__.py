"""Limits, peaks, sums, and the hierarchy that pools share."""
