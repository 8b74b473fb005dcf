"""Grains on Kepler orbits, one by one: a second method that shares nothing with ddisk. GM = 1."""

import astropy.units as u
import numpy as np
from support import starlight


class Grains:
    """Released with the parent's velocity at true anomaly `release`, then spread evenly in time."""

    def __init__(self, random, beta, birth, thickness, eccentricity=0.0, release=None):
        count = len(birth)
        if release is None:
            release = random.uniform(0, 2 * np.pi, count)
        vector = (eccentricity + beta * np.exp(1j * release)) / (1 - beta)
        self.e, self.periapse = np.abs(vector), np.angle(vector)
        self.a = birth * (1 - np.abs(eccentricity) ** 2) / (1 - beta) / (1 - self.e**2)
        self.motion = np.sqrt((1 - beta) / self.a**3)
        self.phase = random.uniform(0, 2 * np.pi, count)
        # Tilts that fill a slab evenly.
        direction = random.normal(size=(3, count))
        self.tilt = thickness * direction[:2] / np.linalg.norm(direction, axis=0)

    def position(self, time=0.0):
        mean = (self.phase + self.motion * time) % (2 * np.pi)
        anomaly = np.full(len(mean), np.pi)
        for _ in range(12):
            anomaly -= (anomaly - self.e * np.sin(anomaly) - mean) / (1 - self.e * np.cos(anomaly))
        place = np.cos(anomaly) - self.e + 1j * np.sqrt(1 - self.e**2) * np.sin(anomaly)
        place *= self.a * np.exp(1j * self.periapse)
        return np.stack(
            [place.real, place.imag, self.tilt[0] * place.real + self.tilt[1] * place.imag], 1
        )

    def velocity(self):
        return (self.position(1e-4) - self.position(-1e-4)) / 2e-4


def true_anomaly(mean, eccentricity):
    anomaly = np.array(mean)
    for _ in range(20):
        anomaly = mean + eccentricity * np.sin(anomaly)
    return np.angle(
        np.cos(anomaly) - eccentricity + 1j * np.sqrt(1 - eccentricity**2) * np.sin(anomaly)
    )


def scattered_image(x, y, z, area, disk, view):
    """Jy/arcsec² at 1 µm from grains of total `area` (au²), with y toward the near side (au)."""
    tilt, turn, g = (
        np.radians(view.inclination),
        np.radians(view.position_angle),
        disk.grains.asymmetry,
    )
    cosine = (y * np.sin(tilt) + z * np.cos(tilt)) / np.sqrt(x**2 + y**2 + z**2)
    phase = (1 - g**2) / (4 * np.pi * (1 + g**2 - 2 * g * cosine) ** 1.5)
    star = (starlight(disk.star, 1) / (disk.star.distance * u.pc) ** 2).to_value(u.Jy)
    flux = disk.grains.albedo * phase * area / len(x) / (4 * np.pi * (x**2 + y**2)) * star
    minor, near = y * np.cos(tilt) - z * np.sin(tilt), turn - np.pi / 2
    east, north = x * np.sin(turn) + minor * np.sin(near), x * np.cos(turn) + minor * np.cos(near)
    pixel = view.pixel_scale * disk.star.distance
    edges = [np.arange(side + 1) - 0.5 - side // 2 for side in view.shape]
    return (
        np.histogram2d(north / pixel, -east / pixel, edges, weights=flux)[0] / view.pixel_scale**2
    )
