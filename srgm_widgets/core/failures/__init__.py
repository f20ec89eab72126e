"""Failure data, how they were read, and their times and rates in words."""
