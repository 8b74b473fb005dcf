"""Tests of the model's own assumptions."""
