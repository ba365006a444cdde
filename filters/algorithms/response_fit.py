"""Finding the weights whose response comes closest to a target's, with gain and phase priced apart."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from filters.series import Bools, Floats, Ints

Complexes: TypeAlias = NDArray[np.complex128]

# A gain is taken as √(|Γ|² + this²), which rounds off its corner at zero.
_CORNER = 1e-4
_TOLERANCE = 1e-9
_MOST_STEPS = 80
_MOST_HALVINGS = 20


@dataclass(frozen=True, eq=False)
class Loss:
    """At each frequency, the prices of the two parts of |Γ − Γ̂|², and a surcharge on (Im Γ̂)²."""

    omega: Floats
    amplitude: Floats
    shift: Floats
    imaginary: Floats | float = 0.0

    def value(self, response: Complexes, target: Floats) -> Floats:
        error, gap = response - target, _gain(response) - _gain(target)
        priced = self.shift * (error.real**2 + error.imag**2) + (self.amplitude - self.shift) * gap**2
        return np.asarray((priced + self.imaginary * response.imag**2).sum(axis=1))

    def local(self, response: Complexes, target: Floats) -> tuple[Complexes, Floats, Complexes]:
        """g, P and Q such that a small change d in the response adds 2 Re(ḡd) + P|d|² + Re(Qd²)."""
        gain, excess = _gain(response), self.amplitude - self.shift
        ratio, direction = _gain(target) / gain, response / gain
        slope = self.shift * (response - target) + excess * (1 - ratio) * response
        length = direction.real**2 + direction.imag**2
        across = self.amplitude - excess * ratio
        along = across + excess * ratio * length
        # Where gain is dearer than phase the loss can curve downwards; a floor keeps each step downhill.
        across, along = (np.maximum(bend, 0.05 * self.amplitude) for bend in (across, along))
        turned = (along - across) / (2 * np.maximum(length, 1e-30)) * direction.conj() ** 2
        half = self.imaginary / 2
        return slope + 1j * self.imaginary * response.imag, (along + across) / 2 + half, turned - half


def _gain(response: Complexes | Floats) -> Floats:
    return np.asarray(np.sqrt(response.real**2 + response.imag**2 + _CORNER**2))


@dataclass(frozen=True, eq=False)
class Windows:
    """Filters to be fitted together, a row each. Row r has weights on the lags that end at `qs[r]`."""

    omega: Floats
    qs: Ints
    #: Which weights of each window, oldest first, may differ from zero.
    free: Bools
    #: The response aimed at, and that of any weights held fixed outside the window.
    target: Floats
    fixed: Complexes
    #: What the weights of each window must sum to, if anything.
    totals: Floats | None

    def best(self, loss: Loss) -> Floats:
        """Newton's method with step halving, from the least-squares weights."""
        rows = np.arange(len(self.qs))
        values = np.zeros(self.free.shape)
        values += self._step(replace(loss, shift=loss.amplitude), values, rows)[0]
        if np.array_equal(loss.shift, loss.amplitude):
            return values
        cost = loss.value(self._response(values, rows), self.target)
        for _ in range(_MOST_STEPS):
            step, promised = self._step(loss, values[rows], rows)
            worthwhile = promised > _TOLERANCE * cost[rows]
            rows = self._descend(loss, values, cost, step[worthwhile], rows[worthwhile])
            if not rows.size:
                break
        return values

    def _descend(self, loss: Loss, values: Floats, cost: Floats, step: Floats, rows: Ints) -> Ints:
        """Move each row as far along its step as lowers its cost, in place. Returns those that moved."""
        waiting = rows
        for _ in range(_MOST_HALVINGS):
            if not waiting.size:
                break
            trial = values[waiting] + step
            found = loss.value(self._response(trial, waiting), self.target[waiting])
            better = found < cost[waiting]
            values[waiting[better]], cost[waiting[better]] = trial[better], found[better]
            waiting, step = waiting[~better], step[~better] / 2
        return np.setdiff1d(rows, waiting, assume_unique=True)

    @cached_property
    def _waves(self) -> Complexes:
        """exp(iωj) for j from 2 − 2L to 0, a row each: every sum of two lags of a window that ends at 0."""
        return np.asarray(np.exp(1j * np.outer(np.arange(2 - 2 * self.free.shape[1], 1), self.omega)))

    @cached_property
    def _turns(self) -> Complexes:
        return np.asarray(np.exp(1j * np.outer(self.qs, self.omega)))

    def _response(self, values: Floats, rows: Ints) -> Complexes:
        return np.asarray(values @ self._waves[-values.shape[1] :] * self._turns[rows] + self.fixed[rows])

    def _step(self, loss: Loss, values: Floats, rows: Ints) -> tuple[Floats, Floats]:
        """Each row's Newton step and the fall in cost that it promises."""
        size, turns, free = values.shape[1], self._turns[rows], self.free[rows]
        slope, even, turned = loss.local(self._response(values, rows), self.target[rows])
        waves, index = self._waves[-size:], np.arange(size)
        gradient = ((slope.conj() * turns) @ waves.T).real * free
        # The Hessian depends only on differences and sums of lags, so it costs two short transforms.
        hessian = (even @ waves[::-1].real.T)[:, np.abs(index[:, None] - index)]
        hessian += ((turned * turns**2) @ self._waves.T).real[:, index[:, None] + index]
        scale = hessian[:, index, index].mean(axis=1, keepdims=True)
        hessian *= free[:, :, None] & free[:, None, :]
        hessian[:, index, index] += scale * np.where(free, 1e-14, 1.0)
        step, spread = np.moveaxis(np.linalg.solve(hessian, np.stack([-gradient, free], axis=2)), 2, 0)
        if self.totals is not None:
            lacking = self.totals[rows] - (values + step).sum(axis=1)
            step = step + spread * (lacking / spread.sum(axis=1))[:, None]
        return step, -(gradient * step).sum(axis=1)
