"""The views of a tracker's bugs: those that are open, their breakdown, and the releases side by side."""
