"""The mathematics. Imports numpy and scipy only."""
