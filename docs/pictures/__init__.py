"""The pictures of the manual, and the scripts that take them from the real pages."""
