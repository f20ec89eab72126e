"""The questions about the future, and the distributions that answer them."""
