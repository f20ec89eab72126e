"""What answers the questions: one model's posterior, or an average of several."""
