"""Made-up optical constants, spectra, filter curves and named bands, in each format."""

import ddisk

ROCK = ddisk.Material([0.5, 2, 8], [1.5, 1.25, 2.5], [0.001, 0.002, 0.5], 2.5)
ROWS = "0.5 1.5 0.001\n2 1.25 0.002\n8 2.5 0.5\n"
LNK = f"# A rock\n# of no kind\n# First is N_lam and rho [g/cm^3]\n   3  2.5\n{ROWS}"
JENA = f"# The density is:\n# @density = 2.5 g/cm^3\n# Columns are: lambda [micron], n, k\n{ROWS}"
DRAINE = """\
ICOMP=99: a rock
  0.1000 = grain radius (micron)
       3 = number of wavelengths
  wave(um)   eps_1-1    eps_2    Re(n)-1    Im(n)
8.0E+00  5.0E+00 2.5E+00  1.5E+00 5.0E-01
2.0E+00  5.6E-01 5.0E-03  2.5E-01 2.0E-03
5.0E-01  1.3E+00 3.0E-03  5.0E-01 1.0E-03
"""
YAML = """\
REFERENCES: "Nobody"
DATA:
  - type: tabulated nk
    data: |
        0.5 1.5 0.001
        2 1.25 0.002
        8 2.5 0.5
"""
SPLIT_YAML = """\
DATA:
  - type: tabulated n
    data: |
        0.5 1.5
        2 1.5
        8 6
  - type: tabulated k
    data: |
        1 0.001
        4 0.004
        16 0.016
"""
STAR = """\
Teff = 5800.00 K, log(g) = 4.50000
Wavelengths [microns]  F_nu [arbitrary units]
   0.5   3.0
   1.0   5.0
   4.0   2.0
   4.0   2.0
"""
SVO = """\
<?xml version="1.0"?>
<VOTABLE version="1.1"><RESOURCE><TABLE>
<PARAM name="filterID" datatype="char" arraysize="*" value="Spitzer/MIPS.24mu"/>
<FIELD name="Wavelength" datatype="float" unit="AA"/>
<FIELD name="Transmission" datatype="float" unit=""/>
<DATA><TABLEDATA>
<TR><TD>200000</TD><TD>0</TD></TR>
<TR><TD>240000</TD><TD>1</TD></TR>
<TR><TD>280000</TD><TD>0.5</TD></TR>
</TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>
"""
PAR = "# signal per photon\n200000 0\n240000 1\n280000 0.5\n"
BANDS = """\
Band,Phot,Err,Sys,Lim,Unit
2MR1J,5,0.03,0.04,0,mag
BS_YS,0.456,0.008,0.01,0,mag
GAPASS,10,0,0.02,0,mag
MIPS24,45,3,4,0,mJy
NOSUCH,1,0.1,0,0,Jy
IRAS100,9,0,0.1,1,Jy
WAV870,13,2,0,0,mJy
"""
MODEL = """\
[star]
spectrum = { wavelength = [0.1, 1, 100], flux = [0.1, 1, 0.01] }
[belt]
outer = 50
mass = 1e25
[grains.material]
parts = ["silicate", { wavelength = [0.05, 9e3], n = [1.5, 2], k = [0.1, 0.2], density = 2 }]
fractions = [0.75, 0.25]
porosity = 0.5
[scheme]
name = "prescribed"
"""
TEXTS = {
    "a.lnk": (ddisk.read_material, {}, LNK),
    "jena.lnk": (ddisk.read_material, {}, JENA),
    "draine.txt": (ddisk.read_material, {"density": 2.5}, DRAINE),
    "a.yml": (ddisk.read_material, {"density": 2.5}, YAML),
    "split.yml": (ddisk.read_material, {"density": 2.5}, SPLIT_YAML),
    "star.txt": (ddisk.read_spectrum, {}, STAR),
    "svo.xml": (ddisk.read_filter, {}, SVO),
    "a.par": (ddisk.read_filter, {}, PAR),
    "bands.csv": (ddisk.read_photometry, {}, BANDS),
}
