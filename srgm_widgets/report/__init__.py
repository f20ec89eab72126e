"""Static forms of the views: figures, fragments and the whole report."""

from .conclusion import conclusion
from .document import FORMATS, report_file, write_report
from .sections import Section, section, static_output

__all__ = ["FORMATS", "Section", "conclusion", "report_file", "section", "static_output", "write_report"]
