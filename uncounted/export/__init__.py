"""From results to tables, reports and printed sheets."""
