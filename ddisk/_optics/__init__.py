"""What the dust looks like."""
