"""What the course of the failures shows without a model: growth, rises, drops, scatter and the working week."""
