"""Covariates: in each interval the test clock runs at the speed exp(b·x), and m = α G(that clock)."""
