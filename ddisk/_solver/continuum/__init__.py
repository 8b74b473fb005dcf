"""The continuum scheme."""
