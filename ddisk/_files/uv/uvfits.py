"""UVFITS, in random groups (AIPS Memo 117)."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from astropy.io import fits

from ... import _limits
from ..._constants import LIGHT_SPEED, MICRON
from ..._description.values import Range
from ..._errors import InputError
from ..._observations.uv_plane import Samples
from ..._types import Array, Mask
from ..access import atomic_write
from ..fits.access import open_fits
from .source import Options, Predictor, UVFile
from .units import in_janskys

_TOTAL = 1  # Stokes I
_HANDS = (-1, -2, -5, -6)  # RR, LL, XX and YY
_AXES = ("IF", "FREQ", "STOKES", "COMPLEX")


class UVFits(UVFile):
    """Stokes I is the weighted mean of the parallel hands, with their weights summed."""

    def __init__(self, path: Path, options: Options) -> None:
        super().__init__(path, options)
        for name in "wavelength", "uv_unit":
            if getattr(options, name) is not None:
                raise InputError(f"{path}: {name} is given, but UVFITS states its own")
        with open_fits(path) as hdus:
            groups = _Groups(hdus, options)
            self.center, self._unit = groups.center, self._jansky(groups.header)
            u, v, wavelength = groups.places(groups.rows, groups.windows)
            weight, value = np.zeros(u.shape), np.zeros(u.shape, complex)
            for hand in groups.hands:
                part = groups.cube[:, :, :, hand][groups.rows][:, groups.windows]
                own = part[..., 2].astype(float) if part.shape[-1] > 2 else np.ones(u.shape)
                good = (own > 0) & np.isfinite(part).all(-1)
                own[~good] = 0
                weight += own
                value += own * np.where(good, part[..., 0] + 1j * part[..., 1], 0)
            value *= self._unit / np.where(weight > 0, weight, 1)
            if np.any(single := (u == 0) & (v == 0) & (weight > 0)):
                self.notes.append(f"{single.sum():,} autocorrelations count as flagged.")
                weight[single] = 0
            if groups.cube.shape[-1] < 3:
                self.notes.append(f"{path.name} has no weights, so they are taken to be equal.")
        self.samples = Samples._make(
            each.ravel() for each in (u, v, value, weight / self._unit**2, wavelength)
        )

    def _jansky(self, header: fits.Header) -> float:
        stated = str(header.get("BUNIT", "")).strip()
        if self.options.unit is None and stated.upper() in ("", "UNCALIB"):
            self.notes.append("The file does not state that it is in Jy; if it is not, give unit.")
            return 1.0
        return in_janskys(self.options.unit or stated, "unit" if self.options.unit else "BUNIT")

    def write(self, model: Path, residual: Path, predict: Predictor) -> None:
        for target, sign in (model, 1), (residual, -1):
            with open_fits(self.path) as hdus:
                groups = _Groups(hdus, self.options)
                cube, chosen = groups.cube, np.ix_(groups.rows, groups.windows)
                places = groups.places(groups.rows, groups.windows)
                known = np.isfinite(places[0]) & np.isfinite(places[1])
                values = np.zeros(known.shape, complex)
                values[known] = predict((places[0][known], places[1][known], places[2][known]))
                if sign > 0:
                    cube[..., :2] = 0
                for hand in groups.parallel:
                    for k, part in enumerate((values.real, values.imag)):
                        cube[:, :, :, hand, k][chosen] += sign * part / self._unit
                if cube.shape[-1] > 2:
                    # What was not fitted has no model, so it is flagged.
                    unfitted = ~np.outer(groups.rows, groups.windows)
                    cube[..., 2][unfitted] = -np.abs(cube[..., 2][unfitted])
                hdus[0].header.add_history(f"ddisk: {'model' if sign > 0 else 'data minus model'}")
                with atomic_write(target) as file:
                    hdus.writeto(file, output_verify="ignore")


class _Groups:
    """A file's arrays, and the part of them that is chosen."""

    def __init__(self, hdus: fits.HDUList, options: Options) -> None:
        if not isinstance(hdus[0], fits.GroupsHDU):
            raise InputError("it is FITS, but has no random groups, so it is not UVFITS")
        self.header, self._hdus = hdus[0].header, hdus
        if not self.header.get("GCOUNT"):
            raise InputError("there are no unflagged data: the file has no rows")
        self._data, count = hdus[0].data, self.header["NAXIS"]
        self._axes = {
            str(self.header.get(f"CTYPE{n}", n)).strip().upper().split("-")[0]: n
            for n in range(2, count + 1)
        }
        for name in _AXES[1:]:
            if name not in self._axes:
                raise InputError(f"it has no {name} axis, only {', '.join(self._axes)}")
        for name, n in self._axes.items():
            if name not in _AXES and self.header[f"NAXIS{n}"] > 1:
                raise InputError(
                    f"its axis {name} has {self.header[f'NAXIS{n}']} entries; it must have 1"
                )
        order = [count + 1 - self._axes[name] for name in _AXES if name in self._axes]
        moved = np.moveaxis(self._data.data, order, range(1, len(order) + 1))
        moved = moved[(..., *[0] * (moved.ndim - len(order) - 1))]
        #: A view of the data, as [row, window, channel, polarization, (real, imaginary, weight)].
        self.cube = moved if "IF" in self._axes else moved[:, None]
        size = int(np.prod(self.cube.shape[:3]))
        _limits.require_within(size, _limits.VISIBILITIES, "visibilities", 150 * size)
        codes = np.rint(self._along("STOKES", self.cube.shape[3])).astype(int)
        self.parallel = np.flatnonzero(np.isin(codes, (_TOTAL, *_HANDS)))
        self.hands = np.flatnonzero(codes == _TOTAL) if _TOTAL in codes else self.parallel
        if not len(self.hands):
            raise InputError(
                f"its STOKES axis has {codes.tolist()}; it must have I, RR, LL, XX or YY"
            )
        self.rows, self.center = self._one_source(options.source)
        self.windows = np.full(self.cube.shape[1], options.windows is None)
        if options.windows is not None:
            numbers = Range(0, len(self.windows) - 1, whole=True)
            self.windows[
                [numbers.convert(each, "windows") for each in np.ravel(options.windows).tolist()]
            ] = True

    def _along(self, name: str, count: int) -> Array:
        value, step, pixel = (
            self.header.get(f"{key}{self._axes[name]}", usual)
            for key, usual in (("CRVAL", 0), ("CDELT", 1), ("CRPIX", 1))
        )
        return value + step * (np.arange(count) + 1.0 - pixel)

    def _parameter(self, name: str) -> Any:
        found = [each for each in self._data.parnames if each.upper().split("-")[0] == name]
        return np.asarray(self._data.par(found[0]), float) if found else None

    def _table(self, name: str) -> Any:
        return next((hdu.data for hdu in self._hdus[1:] if hdu.name == name), None)

    def places(self, rows: Mask, windows: Mask) -> tuple[Array, Array, Array]:
        """u and v in wavelengths, and the wavelength in µm, as [row, window, channel]."""
        frequency = self._frequencies(rows)[:, windows]
        if not np.all(frequency > 0):
            raise InputError(
                f"a frequency is {frequency.min():g} Hz; its FREQ axis or FQ table is wrong"
            )
        u, v = self._parameter("UU"), self._parameter("VV")
        if u is None or v is None:
            raise InputError(f"it has no UU and VV among {', '.join(self._data.parnames)}")
        u, v = (each[rows, None, None] * frequency for each in (u, v))  # they are in seconds
        return u, v, np.broadcast_to(LIGHT_SPEED / MICRON / frequency, u.shape)

    def _frequencies(self, rows: Mask) -> Array:
        _, windows, channels = self.cube.shape[:3]
        if (table := self._table("AIPS FQ")) is None:
            if windows > 1:
                raise InputError(
                    f"it has {windows} windows, but no AIPS FQ table of their frequencies"
                )
            return self._along("FREQ", channels)[None, None]
        n = self._axes["FREQ"]
        channel = np.arange(channels) + 1.0 - self.header.get(f"CRPIX{n}", 1)
        offset, width = (
            np.array(table[name], float).reshape(len(table), windows, 1)
            for name in ("IF FREQ", "CH WIDTH")
        )
        setups = self.header[f"CRVAL{n}"] + offset + width * channel
        if len(table) == 1 or (chosen := self._parameter("FREQSEL")) is None:
            return setups[:1]
        matches = chosen[rows, None] == np.asarray(table["FRQSEL"])
        if not matches.any(1).all():
            raise InputError("a row's FREQSEL is not in its AIPS FQ table")
        return setups[matches.argmax(1)]

    def _one_source(self, wanted: Any) -> tuple[Mask, tuple[float, float] | None]:
        numbers, table = self._parameter("SOURCE"), self._table("AIPS SU")
        numbers = np.ones(len(self.cube), int) if numbers is None else np.rint(numbers).astype(int)
        names = dict.fromkeys(np.unique(numbers).tolist(), str(self.header.get("OBJECT", "")))
        centers = {}
        if {"RA", "DEC"} <= self._axes.keys():
            centers = dict.fromkeys(names, (self._along("RA", 1)[0], self._along("DEC", 1)[0]))
        for row in () if table is None else table:
            if (number := int(row["ID. NO."])) in names:
                name = row["SOURCE"]
                name = name.decode("ascii", "ignore") if isinstance(name, bytes) else name
                names[number] = name.partition("\0")[0].strip()
                centers[number] = float(row["RAEPO"]), float(row["DECEPO"])
        found = [
            number
            for number, name in names.items()
            if wanted is None or str(wanted).strip().casefold() in (str(number), name.casefold())
        ]
        if len(found) != 1:
            listed = ", ".join(f"{number} ({name})" for number, name in list(names.items())[:12])
            lead = (
                f"it has {len(names)} sources or pointings"
                if wanted is None
                else f"source is {wanted!r}"
            )
            raise InputError(
                f"{lead}; give source, as the number or the name of exactly one of: {listed}"
            )
        return numbers == found[0], centers.get(found[0])
