"""Maximum likelihood: the fit, its confidence intervals and its test."""
