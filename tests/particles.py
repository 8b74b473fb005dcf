"""Grains on Kepler orbits, one by one: a second method that shares nothing with ddisk. GM = 1."""

import numpy as np


class Grains:
    """Released with the parent's velocity at true anomaly `release`, then spread evenly in time."""

    def __init__(self, random, beta, birth, thickness, eccentricity=0.0, release=None):
        count = len(birth)
        if release is None:
            release = random.uniform(0, 2 * np.pi, count)
        vector = (eccentricity + beta * np.exp(1j * release)) / (1 - beta)
        self.e, self.periapse = np.abs(vector), np.angle(vector)
        self.a = birth * (1 - eccentricity**2) / (1 - beta) / (1 - self.e**2)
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
