"""The views of what is forecast, and of the priors behind it."""
