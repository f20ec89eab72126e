"""What a check has found, and what that does to a verdict."""
