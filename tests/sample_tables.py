"""One small set of fluxes in every format of table, and the check that it was read."""

import io

from astropy.table import MaskedColumn, Table
from numpy.testing import assert_allclose

CSV = """\
band,wavelength (um),flag,flux (mJy),error (mJy)
MIPS,24,,100,5
PACS,70,,300,20
SCUBA,850,<,9,3
"""
ALIGNED = """\
# wavelength: micron
# flux and error in mJy
wavelength  flag  flux  error
      24.0         100      5
      70.0         300     20
     850.0     <     9      3
"""
IPAC = """\
\\origin = 'a test'
| wavelength | flux  | error | uplim |
| double     | double| double| int   |
| um         | mJy   | mJy   |       |
| null       | -1    | null  | null  |
        24.0   100.0     5.0       0
        70.0   300.0    20.0    null
       160.0    -1.0     1.0       0
       850.0     9.0    null       1
"""
LAYOUT = """\
Byte-by-byte Description of file: table?.dat
--------------------------------------------------------------------------------
   Bytes Format Units   Label  Explanations
--------------------------------------------------------------------------------
   1-  5 F5.1   um      lambda Wavelength, over
                                2 lines
       7 A1     ---   l_Flux   Limit flag on Flux
   8- 12 F5.1   10-3Jy  Flux   [0/1000]?=-1 Flux density
  14- 17 F4.1   mJy   e_Flux   ? Uncertainty in Flux (1)
--------------------------------------------------------------------------------
Note (1): 1 sigma.
--------------------------------------------------------------------------------
"""
ROWS = """\
 24.0  100.0  5.0
 70.0  300.0 20.0
160.0   -1.0  1.0
850.0 <  9.0
"""
MRT = "Title: A disk\n" + "=" * 80 + "\n" + LAYOUT + ROWS


def astropy_table():
    flux = MaskedColumn([100.0, 300, 77, 9], mask=[0, 0, 1, 0])
    columns = {"wavelength": [24.0, 70, 160, 850], "flux": flux, "error": [5.0, 20, 1, 3]}
    table = Table(columns, units=["um", "mJy", "mJy"])
    table["ul"] = [0, 0, 0, 1]
    return table


def written(kind, **options):
    file = io.StringIO() if kind.startswith("ascii") else io.BytesIO()
    astropy_table().write(file, format=kind, **options)
    return file.getvalue()


TEXTS = {
    "csv": CSV,
    "aligned": ALIGNED,
    "ipac": IPAC,
    "mrt": MRT,
    "ecsv": written("ascii.ecsv"),
    "votable": written("votable").decode(),
}


def check(data, count=3):
    """0.1 and 0.3 Jy at 24 and 70 µm, and then a limit of 9 mJy at 850."""
    assert_allclose(data.wavelength.to_value("um"), [24, 70, 850][:count], 1e-4)
    assert_allclose(data.flux.to_value("Jy"), [0.1, 0.3, 0.009][:count], 1e-4)
    assert_allclose(data.error.to_value("Jy"), [0.005, 0.02, 0.003][:count], 1e-4)
    assert data.upper_limit.tolist() == [False, False, True][:count]
