"""The non-homogeneous Poisson process: its likelihood, its parameter space and its simulation."""
