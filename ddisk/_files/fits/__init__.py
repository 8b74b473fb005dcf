"""Other people's FITS files."""
