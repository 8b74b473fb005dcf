"""The models that the paper discusses, each solved once."""

from __future__ import annotations

import numpy as np

from .._files.read_model import read_model
from .._solver.dust import Dust
from .._solver.model import Model
from .._solver.streamlines.scheme import Streamlines


class Runs:
    """Times that label a run are in units of T0."""

    def __init__(self) -> None:
        setup = read_model("example")
        model = Model(setup.disk, setup.scheme)
        scale = model.time_scale
        self.example = model.equilibrium()
        self.history = model.evolve(np.geomspace(1e-4, 1e4, 300) * scale)
        self.growing = _at(model, [0.01, 0.1, 1, 100])
        self.relic = _at(model.replace({"belt.stop": 100 * scale}), [100, 110, 150, 1000, 10_000])
        self.by_production = _steady(model, "belt.production", [1e15, 1e13, 1e11])
        self.by_strength = _steady(model, "grains.strength", [1e7, 1e8])

        broad = Model(setup.disk.replace({"belt.inner": 25}), Streamlines(rings=5))
        self.by_asymmetry = _steady(broad, "grains.asymmetry", [0, 0.4, 0.8])
        middle = Model(setup.disk.replace({"belt.inner": 40}), Streamlines(rings=3))
        self.by_width = {1: self.example, 0.8: middle.equilibrium(), 0.5: self.by_asymmetry[0.4]}

        self.beta_pic = read_model("beta-pic").solve()
        self.by_albedo = {albedo: _as_bright(self.beta_pic, albedo) for albedo in (0.1, 1)}


def _at(model: Model, times: list[float]) -> dict[float, Dust]:
    return dict(zip(times, model.evolve(np.array(times) * model.time_scale), strict=True))


def _steady(model: Model, name: str, values: list[float]) -> dict[float, Dust]:
    return {value: model.replace({name: value}).equilibrium() for value in values}


def _as_bright(dust: Dust, albedo: float) -> Dust:
    """The disk of another albedo that scatters as much: production goes as Q_rp/Q_s²."""
    old = dust.disk.grains
    assert old.albedo is not None
    factor = old.replace(albedo=albedo).pressure_efficiency / old.pressure_efficiency
    production = dust.disk.belt.production * factor * (old.albedo / albedo) ** 2
    return dust.model.replace({"grains.albedo": albedo, "belt.production": production}).at(dust.age)
