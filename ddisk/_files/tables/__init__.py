"""Tables of observations: text, ECSV, IPAC, VOTable and FITS."""
