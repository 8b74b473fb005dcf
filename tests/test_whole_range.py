"""Anything that the fields accept gives finite, non-negative results, or a clear refusal."""

import contextlib

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import log_uniform

import ddisk
from ddisk._description.base import specs
from ddisk._description.schedule import AGE

# Some of these disks have a cliff in size, and rightly say so.
pytestmark = pytest.mark.filterwarnings("ignore:Continuum may have missed")


def numbers(rule):
    """The ends of a range, and every decade between them."""
    ends = st.sampled_from([rule.low, rule.high])
    if rule.low < 0:
        return ends | st.floats(rule.low, rule.high)
    return ends | log_uniform(rule.low or 1e-24 * rule.high, rule.high)


@st.composite
def made(draw, kind, *needed, **given):
    """A description with some of its numbers drawn from their whole ranges."""
    rules = {name: spec.rule for name, spec in specs(kind).items() if hasattr(spec.rule, "low")}
    fields = {
        name: draw(numbers(rule))
        for name, rule in rules.items()
        if name not in given
        and (name in needed or specs(kind)[name].required or draw(st.booleans()))
    }
    try:
        return kind(**fields, **given)
    except ddisk.InputError:
        assume(False)


@st.composite
def any_disks(draw, lopsided):
    outer = draw(numbers(specs(ddisk.Belt)["outer"].rule))
    ratio = st.sampled_from([1e-3, 1 - 2e-6]) | st.floats(1e-3, 1 - 2e-6)
    given = {"outer": outer, "inner": draw(st.none() | ratio.map(lambda share: share * outer))}
    kinds = (made(kind) for kind in (ddisk.schedule.Decline, ddisk.schedule.Burst))
    given["schedule"] = draw(st.one_of(st.none(), st.none(), *kinds))
    if lopsided:
        radius = draw(st.none() | log_uniform(0.011, 99).map(lambda share: share * outer))
        given["collisions"] = draw(st.none() | made(ddisk.Collision, radius=radius))
    else:
        given |= {"eccentricity": 0, "free_eccentricity": 0}
    grains = made(ddisk.Grains, polarization=ddisk.phase.Rayleigh())
    return ddisk.Disk(
        draw(made(ddisk.Star, "distance")), draw(made(ddisk.Belt, **given)), draw(grains)
    )


def require_sound(name, values):
    values = np.asarray(values)
    assert np.all((values >= 0) & (values < np.inf)), name


def exercise(disk, scheme, age, view, wavelength):
    try:
        model = ddisk.Model(disk, scheme)
        dust = model.equilibrium() if age is None else model.at(age)
    except ddisk.InputError:
        return
    r = disk.belt.outer * np.array([0, 1e-3, 0.5, 1, 3, 1e3])
    results = {
        "number": lambda: dust.number,
        "totals": lambda: [dust.mass.value, dust.cross_section.value],
        "sizes": lambda: dust.size_distribution.number_per_radius,
        "depth": lambda: [ddisk.optical_depth(dust, r), ddisk.radial_optical_depth(dust, r)],
        "profile": lambda: ddisk.edge_on_profile(dust, r, wavelength),
        "bolometric": lambda: ddisk.edge_on_profile(dust, -r, light="total"),
        "sed": lambda: [ddisk.sed(dust, wavelength).value, ddisk.fractional_luminosity(dust)],
        "image": lambda: ddisk.image(dust, view, wavelength).data,
        "checks": lambda: [check.value for check in ddisk.check_assumptions(dust)],
        "scales": lambda: [model.time_scale.value, model.number_scale],
    }
    for name, result in results.items():
        with contextlib.suppress(ddisk.InputError):
            require_sound(name, result())
    assert np.all(dust.lifetime.value > 0)


OBSERVED = (
    st.none() | numbers(AGE),
    made(ddisk.View, "pixel_scale", shape=(5, 8)),
    log_uniform(1e-2, 1e6),
)


@given(any_disks(lopsided=False), *OBSERVED)
def test_streamlines(disk, age, view, wavelength):
    exercise(disk, ddisk.Streamlines(7, 6, 2 if disk.belt.inner else 1), age, view, wavelength)


@given(any_disks(lopsided=False), *OBSERVED)
def test_continuum(disk, age, view, wavelength):
    exercise(disk, ddisk.Continuum(sizes=8, rings=2, shells=10), age, view, wavelength)


@settings(max_examples=settings().max_examples // 2)
@given(any_disks(lopsided=True), *OBSERVED)
def test_lopsided(disk, age, view, wavelength):
    scheme = ddisk.Continuum(sizes=6, rings=1, shells=8, longitudes=4, sectors=8)
    exercise(disk, scheme, age, view, wavelength)


@given(any_disks(lopsided=True), numbers(specs(ddisk.Continuum)["tolerance"].rule))
def test_a_resolution_is_chosen_or_refused(disk, tolerance):
    with contextlib.suppress(ddisk.InputError):
        assert ddisk.Continuum(tolerance)._resolve(disk).sizes >= 6
