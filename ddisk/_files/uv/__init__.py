"""Files of visibilities."""
