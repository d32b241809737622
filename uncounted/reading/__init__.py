"""From a file to surveys: `formats`, then `table`, then `layouts`. `verdict` runs them all."""
