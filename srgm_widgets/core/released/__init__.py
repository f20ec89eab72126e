"""What earlier releases stored, in terms of the present code."""
