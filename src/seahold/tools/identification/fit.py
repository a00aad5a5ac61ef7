"""The prediction-error method: Gauss-Newton steps on a Kalman filter's whitened innovations."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import lsq_linear

from seahold.core.errors import SeaholdError
from seahold.core.signals import Array, Records
from seahold.gnc.navigation import ekf
from seahold.gnc.navigation.tuning import pack_tuning
from seahold.tools.identification.parameters import Parameter, changed
from seahold.tools.identification.sensitivity import CHANNELS, HEADING, POSITION, innovations
from seahold.tools.identification.trial import Stretch
from seahold.vessel.description import Vessel
from seahold.vessel.model import pack_model
from seahold.vessel.propulsion import pack_thrusters

NUDGE = 1e-4
"""The step of a finite difference, in spreads."""

_MOST_ROUNDS = 25
_BOLD_ROUNDS = 10  # After these the noise is settled and steps are halved, against a see-saw.
_WIND_SPREAD_MPS, _DELAY_SPREAD_S = 4.0, 0.1
_OTHERS = 3  # The unknowns that are no keys of the vessel's file.
_SETTLED = 0.3  # The squared length of the last step, in standard deviations of the result.
_BLOCK_S = 20.0  # Innovations further apart than this are taken as independent.
_NORMAL_MEDIAN = 0.6745
_LOADS = slice(ekf.LOAD, ekf.LOAD + 3)
_FIRST_DISTURBANCE = 64.0  # Of navigation's variance: the starting model may be far off.
_DISTURBANCES = 1 / 1024, 16384.0
_UNKNOWN_POSE = (1e4, 1e4, 1.0)


class Fit:
    """`z` is how far each parameter has moved, in its spreads.

    Its last three are the east and north of a steady wind, which counts where none was measured,
    and the delay of the thrusters: on board, their record is only a model of what they were sent.
    """

    def __init__(
        self, vessel: Vessel, fitted: Sequence[Parameter], stretches: Sequence[Stretch]
    ) -> None:
        self.z = np.zeros(len(fitted) + _OTHERS)
        self.settled = False
        self._vessel, self._fitted, self._stretches = vessel, fitted, stretches
        self._thrusters = pack_thrusters(vessel)
        tuning = pack_tuning(vessel)[0]
        self._prior, self._decay, self._density = (
            tuning[name][: ekf.SIZE] for name in ("prior", "decay", "density")
        )
        gnss, wind = vessel.sensors.gnss, vessel.sensors.anemometer
        self._mounts = np.array(
            [(gnss.x_m, gnss.y_m), (wind.x_m, wind.y_m) if wind else (0.0, 0.0)]
        )
        self._readings = np.concatenate([stretch.readings for stretch in stretches])
        self._disturbance, self._sensor_scale = _FIRST_DISTURBANCE, np.ones(CHANNELS)

    @property
    def delay(self) -> float:
        return _DELAY_SPREAD_S * float(self.z[-1])

    def vessel(self, z: Array) -> Vessel:
        values = [p.value(at) for p, at in zip(self._fitted, z[:-_OTHERS].tolist(), strict=True)]
        return changed(self._vessel, self._fitted, values)

    def nudged(self) -> Array:
        """`z`, and then `z` with each of its values a little greater."""
        return np.vstack([self.z, self.z + NUDGE * np.eye(len(self.z))])

    def solve(self, progress: Callable[[float], None]) -> None:
        """How noisy the sensors were, and how disturbed the vessel, is learnt as it goes."""
        bounds = [parameter.bounds for parameter in self._fitted] + _OTHERS * [
            (-math.inf, math.inf)
        ]
        low, high = np.array(bounds).T
        sound: Array | None = None
        for done in range(_MOST_ROUNDS):
            progress(1 - 0.75**done)
            _, rows, _ = self._filter(self.nudged())
            if not np.isfinite(rows).all():
                if sound is None:
                    raise SeaholdError("the vessel file's model runs away on this recording")
                self.z = (self.z + sound) / 2
                continue
            sound = self.z
            self._errors, self._slopes = rows[:, 0], rows[:, 1:] / NUDGE
            self._information = self._slopes.T @ self._slopes + np.eye(len(self.z))
            root = np.linalg.cholesky(self._information)
            target = -np.linalg.solve(root, self._slopes.T @ self._errors + self.z)
            room = np.maximum(low - self.z, -1.0), np.minimum(high - self.z, 1.0)
            step = lsq_linear(root.T, target, room, "bvls").x
            bold = done < _BOLD_ROUNDS
            self.z = np.clip(self.z + (step if bold else step / 2), low, high)
            same_noise = not bold or self._learn_noise()
            if same_noise and step @ self._information @ step < _SETTLED:
                self.settled = True
                return
        self.z = self.z if sound is None else sound

    def sigma(self, slope: Array) -> float:
        """The standard deviation of a figure with this slope by `z`.

        It is the greater of what the filter expects, and what the scatter between blocks of the
        trial shows. The second also holds where the noise is not white, as in waves.
        """
        weights = np.linalg.solve(self._information, slope)
        _, blocks = np.unique(self._readings[:, 0] // _BLOCK_S, return_inverse=True)
        scores = np.bincount(blocks, self._slopes @ weights * self._errors)
        return math.sqrt(max(slope @ weights, scores @ scores + weights @ weights))

    def motions(self, *vessels: Vessel) -> list[Array]:
        """Surge, sway and turn rate through the water at each step.

        First as the sensors showed them, and then as each vessel makes them from thrust and wind.
        """
        seen = self._filter(self.z[None])[2]
        runs = [
            [self._free_run(v, *pair) for pair in zip(self._stretches, seen, strict=True)]
            for v in vessels
        ]
        return [np.concatenate(states)[:, :3] for states in (seen, *runs)]

    def _free_run(self, vessel: Vessel, stretch: Stretch, seen: Array) -> Array:
        x, p = np.zeros(ekf.SIZE), np.zeros((ekf.SIZE, ekf.SIZE))
        x[ekf.U : ekf.R + 1] = seen[0, :3]
        # A run left to itself soon heads another way, so it takes the wind that the vessel felt.
        felt = np.where(np.isnan(stretch.wind), seen[1:, 3:], stretch.wind)
        blind = dataclasses.replace(stretch, wind=felt, readings=stretch.readings[:0])
        return self._pass(pack_model(vessel), self.z[None], blind, x, p)[2]

    def _learn_noise(self) -> bool:
        """True if it was as assumed."""
        before = self._sensor_scale.copy(), self._disturbance
        costs = {}
        for factor in (1.0, 0.25, 4.0):
            self._disturbance = float(np.clip(before[1] * factor, *_DISTURBANCES))
            cost = self._filter(self.z[None])[0]
            costs[self._disturbance] = math.inf if math.isnan(cost) else cost + (factor != 1.0)
        self._disturbance = min(costs, key=lambda disturbance: costs[disturbance])
        for channel in np.unique(self._readings[:, 1]).astype(int):
            typical = np.median(np.abs(self._errors[self._readings[:, 1] == channel]))
            self._sensor_scale[channel] *= (typical / _NORMAL_MEDIAN) ** 2
        self._sensor_scale = self._sensor_scale.clip(0.25, 1e6)
        steady = np.allclose(self._sensor_scale, before[0], rtol=0.1)
        return steady and self._disturbance == before[1]

    def _filter(self, zs: Array) -> tuple[float, Array, list[Array]]:
        packed, passes = [pack_model(self.vessel(z)) for z in zs], []
        models = np.array([model[0] for model in packed], packed[0].dtype)
        for stretch in self._stretches:
            readings = stretch.readings.copy()
            readings[:, 3] *= self._sensor_scale[readings[:, 1].astype(int)]
            x, prior = np.zeros(ekf.SIZE), self._prior.copy()
            for state, channel in enumerate((POSITION, POSITION + 1, HEADING)):
                x[state] = readings[np.argmax(readings[:, 1] == channel), 2]
                prior[state] = _UNKNOWN_POSE[state]
            prior[_LOADS] *= self._disturbance
            weighted = dataclasses.replace(stretch, readings=readings)
            passes.append(self._pass(models, zs, weighted, x, np.diag(prior)))
        costs, rows, states = zip(*passes, strict=True)
        return sum(costs), np.concatenate(rows), list(states)

    def _pass(
        self, models: Records, zs: Array, stretch: Stretch, x: Array, p: Array
    ) -> tuple[float, Array, Array]:
        noise = np.array([self._decay, self._density])
        noise[1, _LOADS] *= self._disturbance
        rows, states = np.empty((len(stretch.readings), len(models))), np.empty((len(stretch.t), 5))
        first, last = (stretch.thrusters(_DELAY_SPREAD_S * z[-1]) for z in (zs[0], zs[-1]))
        given = stretch.t, first, last, stretch.wind, stretch.readings
        winds = _WIND_SPREAD_MPS * zs[:, -_OTHERS:-1]
        cost = innovations(
            models, winds, self._thrusters, noise, self._mounts, x, p, given, rows, states
        )
        return cost, rows, states
