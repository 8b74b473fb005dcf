"""Functions of wavelength: optical constants, stellar spectra and filter curves.

`tables` parses the files. `axis` holds what the three kinds share.
"""
