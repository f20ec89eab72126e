"""The families of priors, and the choice of one for each parameter."""

# Released pickles look for the families here.
from .families import Flat, FromScipy, Gamma, LogNormal, Normal, Reciprocal

__all__ = ["Flat", "FromScipy", "Gamma", "LogNormal", "Normal", "Reciprocal"]
