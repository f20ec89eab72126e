"""What one piece of text looks like: a number, a date or a heading. Every stage of reading may use this."""
