"""ddisk's own results."""
