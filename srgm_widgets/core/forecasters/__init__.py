"""What answers the questions: one model's posterior, an average of several, or the recommended forecast."""
