"""What the dust looks like. All of it comes from a dust map and the lit grains."""
