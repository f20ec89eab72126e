"""Static forms of the views: figures, fragments and the whole report."""

from .conclusion import conclusion
from .document import write_report
from .sections import Section, section, static_html

__all__ = ["Section", "conclusion", "section", "static_html", "write_report"]
