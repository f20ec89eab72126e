"""The forecasters: one model's posterior, an average of several, or the recommended forecast."""
