"""Observations. Each kind of data predicts itself from the dust, and gives its residuals."""
