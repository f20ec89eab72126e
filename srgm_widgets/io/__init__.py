"""Files into failure data, and back.

Reading goes from `sources` (cells) through `framing` (a table) and `layout` (what the columns mean) to
`building` (the data). Each step records its choices in `notes`, which become `data.reading`.
"""

from .columns.vocabulary import KINDS
from .limits import MAX_BYTES
from .overview import Survey, survey
from .reader import read
from .writer import write_csv

__all__ = ["KINDS", "MAX_BYTES", "Survey", "read", "survey", "write_csv"]
