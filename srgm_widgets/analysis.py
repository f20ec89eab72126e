"""Pickles of an analysis from release 0.1.0 name this module and this function."""

from .state.analysis import restore as _rebuilt

__all__ = ["_rebuilt"]
