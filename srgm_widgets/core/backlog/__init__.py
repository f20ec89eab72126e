"""The forecast of open bugs."""
