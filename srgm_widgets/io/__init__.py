"""Files into failure data, and back."""

from .reader import KINDS, MAX_BYTES, Survey, read, survey
from .writer import write_csv

__all__ = ["KINDS", "MAX_BYTES", "Survey", "read", "survey", "write_csv"]
