"""The views that test a model or a method."""
