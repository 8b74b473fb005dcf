"""Observations, and fitting the model to them."""
