"""The distributions that answer questions about a posterior."""
