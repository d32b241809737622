"""From a file's surveys to their estimates, pools, totals and changes."""
