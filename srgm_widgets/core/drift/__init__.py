"""A failure rate that drifts around a smooth trend: its estimate, and the fan of curves that it forecasts."""
