"""The published scheme."""
