"""What every kind of survey shares: results, argument checks, posteriors and totals."""
