"""What the columns of a table mean, as a profile or as photometry."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy import units as u

from ..._description.values import Range
from ..._errors import InputError
from ..units import is_usual_unit, written_unit
from .columns import NUMBER, Column, Table, folded, listing

_X = {"x", "r", "radius", "offset", "sep", "separation", "distance", "dist", "rho"}
_FLUX = {"flux", "fnu", "f", "s", "snu", "fluxdensity"}
_BRIGHTNESS = _FLUX | {"brightness", "surfacebrightness", "sb", "b", "i", "intensity", "y"}
_WAVELENGTH = {"wavelength", "wav", "wave", "wl", "lambda", "lam", "λ", "frequency", "freq"}
_ERROR = {
    "e",
    "err",
    "error",
    "errors",
    "sigma",
    "σ",
    "sig",
    "unc",
    "uncertainty",
    "std",
    "stddev",
    "rms",
    "noise",
    "yerr",
    "dy",
    "ferr",
    "eflux",
    "dflux",
    "fluxerr",
    "fluxerror",
    "sberr",
}
_RELATIVE = {"rel", "relative", "frac", "fractional", "pct", "percent"}
_LIMIT = {"limit", "lim", "upperlimit", "uplim", "ul", "upper", "sig3lim", "islimit"}
_TARGET = ["id", "target", "object", "source", "star", "name"]  # the first one present counts
_LESS = "<≤"


def profile_points(
    table: Table,
    x: Any,
    brightness: Any,
    error: Any,
    x_unit: Any,
    unit: Any,
    calibrated: bool,
    zero_point: Any,
) -> tuple[Any, Any, Any]:
    """The offsets, the brightness and its error, with their units."""
    if not table.has_names:
        x = 0 if x is None else x
        brightness = 1 if brightness is None and len(table.columns) == 2 else brightness
    offsets = table.required(x, "x", _is_offset, [])
    sides = [
        table.required(key, "brightness", _is_brightness, [offsets])
        for key in _sides(brightness, "brightness")
    ]
    errors = [
        table.optional(key, "error", _is_error, [offsets, *sides]) for key in _sides(error, "error")
    ]
    if error is None and errors[0] is None:
        _require_no_spare(table, [offsets, *sides])
    if len(errors) > len(sides) or (len(errors) == 2 and None in errors):
        raise InputError(f"error is {error!r}; it must name one column for each brightness")
    if len(errors) < len(sides):
        if error is None and errors[0] is not None:
            raise InputError(f"{errors[0].label!r} could be either side's error; give error")
        errors *= 2
    length = _unit(offsets, x_unit, "x_unit", "'au', 'arcsec' or 'mas'", (u.au, u.arcsec))
    for side in sides:
        if "vega" in f"{side.label} {side.unit} {unit}".lower() and calibrated and not zero_point:
            raise InputError(
                f"{side.label!r} is in Vega magnitudes; give zero_point, the band's flux of"
                " magnitude 0 in Jy, or set calibrated to false"
            )
    units = [_brightness_unit(side, unit, calibrated) for side in sides]
    if units[0] != units[-1]:
        raise InputError(f"{listing(sides)} have different units; they must have the same")
    scale = units[0]
    in_magnitudes = scale is not None and "mag" in scale.to_string()

    points = []
    for sign, side, spread in zip((1, -1), sides, errors, strict=False):
        factor = _error_factor(spread, side, scale, False)
        for row in range(len(table.places)):
            if side.is_missing(row) and not all(each.is_missing(row) for each in sides):
                continue
            place = table.number(offsets, row, Range(0) if len(sides) == 2 else Range())
            value = table.number(side, row)
            if spread is None and not in_magnitudes and value <= 0:
                raise table.refusal(side, row, "positive, in a profile without errors")
            noise = factor * table.positive(spread, row) if spread else 0
            points.append((sign * place, value, noise))
    places, values, noises = np.array(points).T
    return (
        places * length,
        values if scale is None else u.Quantity(values, scale),
        None if errors[0] is None else noises,
    )


def photometry_points(
    table: Table,
    select: Any,
    wavelength: Any,
    flux: Any,
    error: Any,
    upper_limit: Any,
    wavelength_unit: Any,
    unit: Any,
) -> tuple[Any, Any, Any, Any]:
    """The wavelengths, the fluxes, their errors, and which of them are upper limits."""
    if not table.has_names:
        wavelength = 0 if wavelength is None else wavelength
        flux = 1 if flux is None and len(table.columns) == 2 else flux
    bands = table.required(wavelength, "wavelength", _is_wavelength, [])
    fluxes = table.required(flux, "flux", _is_flux, [bands])
    limits = table.optional(upper_limit, "upper_limit", _is_limit, [bands, fluxes])
    errors = table.optional(error, "error", _is_error, [bands, fluxes])
    if error is None and errors is None:
        _require_no_spare(table, [bands, fluxes, limits])
    rows = _selected(table, select)
    length = _unit(bands, wavelength_unit, "wavelength_unit", "'um' or 'GHz'", (u.um, u.Hz))
    scale = _unit(fluxes, unit, "unit", "'Jy' or 'mJy'", (u.Jy,))
    factor = _error_factor(errors, fluxes, scale, True)

    bounds = {
        row
        for row in rows
        if table.is_set(limits, row) or fluxes.cells[row].startswith(tuple(_LESS))
    }
    points = []
    for row in rows:
        noise = 0.0
        if row not in bounds and errors:
            noise = table.positive(errors, row)
        elif errors and not errors.is_missing(row):
            noise = table.number(errors, row, Range(0))
        elif row not in bounds and bounds:
            raise InputError(
                f"{table.places[row]}: the flux has no error; beside upper limits it needs one,"
                " so give error as a column"
            )
        read = table.number if noise else table.positive
        points.append((table.positive(bands, row), read(fluxes, row, sign=_LESS), factor * noise))
    places, values, noises = np.array(points).T
    return (
        (places * length).to(u.um, u.spectral()),
        values * scale,
        noises * scale if errors else None,
        np.array([row in bounds for row in rows]),
    )


def _require_no_spare(table: Table, used: list[Any]) -> None:
    """Refuse to do without errors while a column of fractions might hold them."""
    spare = [
        each
        for each in table.columns
        if each not in used
        and not (_is_offset(each) or _is_brightness(each) or _is_wavelength(each))
        and any(NUMBER.fullmatch(cell) and not cell.isdecimal() for cell in each.cells)
    ]
    if spare:
        raise InputError(
            f"no column has a usual name for the error, but {listing(spare)} might hold it;"
            " give error as a column's name or number (from 0), or as false for none"
        )


def _selected(table: Table, select: Any) -> list[int]:
    if select is not None and not isinstance(select, Mapping):
        raise InputError(f"select is {select!r}; it must be like {{'id': 'HD 32297'}}")
    rows = list(range(len(table.places)))
    for key, wanted in (select or {}).items():
        column = table.named(key, "a key of select")
        words = {folded(each) for each in (wanted if isinstance(wanted, list) else [wanted])}
        present = dict.fromkeys(column.cells[row] for row in rows)
        if not words or words - set(map(folded, present)):
            raise InputError(
                f"select asks for {column.label} = {wanted!r}; it must be among {listing(present)}"
            )
        rows = [row for row in rows if folded(column.cells[row]) in words]
    by_name = {folded(column.label): column for column in table.columns}
    target = next((by_name[name] for name in _TARGET if name in by_name), None)
    if select is None and target:
        names = {folded(cell): cell for cell in target.cells if cell}
        if len(names) > 1:
            raise InputError(
                f"{target.label} has {len(names)} targets ({listing(names.values())}); give select,"
                f" as in {{{target.label!r}: {target.cells[0]!r}}}, or an empty one for every row"
            )
    rows = [row for row in rows if not table.is_set(by_name.get("exclude"), row)]
    if not rows:
        raise InputError("every chosen row is marked in the column 'exclude'")
    return rows


def _sides(key: Any, option: str) -> list[Any]:
    keys = list(key) if isinstance(key, list | tuple) else [key]
    if len(keys) not in (1, 2):
        raise InputError(f"{option} is {key!r}; it must be one column, or two for the two sides")
    return keys


def _unit(
    column: Column, given: Any, option: str, examples: str, kinds: tuple[Any, ...] = ()
) -> u.UnitBase:
    if given is None and not column.unit:
        raise InputError(f"{column.label!r} has no unit; give {option}, such as {examples}")
    name, text = (
        (f"the unit of {column.label!r}", column.unit) if given is None else (option, given)
    )
    try:
        found = written_unit(text, name, of_source=kinds == (u.Jy,))
    except InputError as error:
        if "mJy or MJy" in str(error):
            raise
        found = None
    if found is None or (kinds and not found.is_equivalent(kinds)):
        raise InputError(f"{name} is {text!r}; give {option}, such as {examples}")
    return found


def _brightness_unit(column: Column, given: Any, calibrated: bool) -> u.UnitBase | None:
    if given is None and not calibrated and "mag" not in column.unit.lower():
        return None
    examples = (
        "'mJy/arcsec2' or 'mag/arcsec2', or set calibrated to false for linear values of"
        " unknown scale"
    )
    return _unit(column, given, "unit", examples)


def _error_factor(errors: Column | None, values: Column, scale: Any, of_source: bool) -> float:
    """What turns an error into the unit of its value."""
    if errors is None:
        return 1.0
    if errors.words & _RELATIVE or "%" in errors.label:
        raise InputError(f"{errors.label!r} is a relative error; it must be in the values' unit")
    if errors.unit in ("", values.unit) or (scale is None and not values.unit):
        return 1.0
    own = written_unit(errors.unit, f"the unit of {errors.label!r}", of_source=of_source)
    if scale is None:
        scale = written_unit(values.unit, f"the unit of {values.label!r}")
    if own == u.mag and "mag" in scale.to_string():
        return 1.0
    if not own.is_equivalent(scale):
        raise InputError(f"{errors.label!r} is in {own}; it must convert to {scale}")
    return float(own.to(scale))


def _only_unit(column: Column, *parts: str) -> bool:
    """Whether a label is nothing but a unit, and holds one of `parts`."""
    text = column.unit.lower()
    return not column.name and is_usual_unit(text) and any(part in text for part in parts)


def _is_error(column: Column) -> bool:
    named = column.words & _ERROR or column.name in ("+/-", "+-", "±")
    return bool(named) and not column.words & (_X | _WAVELENGTH | _LIMIT)


def _is_offset(column: Column) -> bool:
    if not column.name:
        return column.unit.lower() in ("au", "arcsec", "mas")
    return bool(column.words & _X) and not column.words & _ERROR


def _is_brightness(column: Column) -> bool:
    named = column.words & _BRIGHTNESS or any(part in column.unit.lower() for part in ("jy", "mag"))
    return bool(named) and not column.words & _ERROR and not _is_error(column)


def _is_wavelength(column: Column) -> bool:
    named = column.words & _WAVELENGTH or _only_unit(column, "um", "µm", "micron", "mm", "hz")
    return bool(named) and not column.words & _ERROR


def _is_flux(column: Column) -> bool:
    named = column.words & _FLUX or "jy" in column.unit.lower()
    return bool(named) and not column.words & (_ERROR | _LIMIT | {"l"})


def _is_limit(column: Column) -> bool:
    # VizieR puts the "<" of a column in another, with "l_" before its name.
    return bool(column.words & _LIMIT) or column.name.lower().startswith("l_")
