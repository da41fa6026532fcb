"""The model's density as a function of one vector, and the coordinates in which it is nearly a standard normal."""

from collections.abc import Collection
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.flatten_util import ravel_pytree
from numpyro import handlers
from numpyro.infer.util import log_density
from scipy.optimize import minimize

from benchmarks.sampler.design import Design
from benchmarks.sampler.model import joint_model
from benchmarks.sampler.unknowns import SPREAD
from earnotch.estimators.arrays import Floats

_FIRST_GUESS = {"level": np.log(600), "reach": -3.0}


class State(NamedTuple):
    """`slab` and `present` are for the effects that may be absent, and `rest` is every other unknown."""

    rest: Array
    slab: Array
    present: Array


class Coordinates(NamedTuple):
    """rest = origin + root @ x + shear @ effects. The Jacobian is constant, so any choice leaves the posterior alone.

    With x held, an effect that appears takes the rest along, as far as is needed to go on fitting the counts.
    """

    origin: Array
    root: Array
    shear: Array
    information: Array
    """What the counts say of each slab, when it is present."""


class Density:
    """The spreads named in `held` stay at their usual values."""

    def __init__(self, city: Design, held: Collection[str] = ()) -> None:
        self.city, self._none, self._held = city, np.zeros(len(city.chance)), {SPREAD + name for name in held}
        shapes = jax.eval_shape(self._zeros)
        sites = {name: np.zeros(shape.shape) for name, shape in shapes.items() if name not in {"slab", "present"}}
        self._unravel = ravel_pytree(sites)[1]
        self._guess = np.concatenate([np.full(sites[n].size, _FIRST_GUESS.get(n, 0.0)) for n in sorted(sites)])
        self._is_spread = np.concatenate([np.full(sites[n].size, n.startswith(SPREAD)) for n in sorted(sites)])
        self._slopes = jax.jit(jax.value_and_grad(self._nudged, argnums=(0, 1, 2)))

    def _zeros(self) -> dict[str, Array]:
        def zero(site: dict) -> Array | None:
            return jnp.zeros(site["fn"].shape()) if site["type"] == "sample" and not site["is_observed"] else None

        trace = handlers.trace(handlers.substitute(joint_model, substitute_fn=zero)).get_trace(self.city, self._none)
        return {name: zero(site) for name, site in trace.items() if zero(site) is not None}

    def _run(self, state: State, nudge: Array) -> tuple[Array, dict]:
        sites = self._unravel(state.rest) | {"slab": state.slab, "present": state.present}
        density, trace = log_density(joint_model, (self.city, nudge), {}, sites | dict.fromkeys(self._held, 0.0))
        # A held spread's place in the vector is left as a standard normal that nothing reads.
        return sum(jnp.sum(sites[name] ** 2) / 2 for name in self._held) - density, trace

    def _nudged(self, rest: Array, nudge: Array, slab: Array, present: Array) -> Array:
        return self._run(State(rest, slab, present), nudge)[0]

    def potential(self, state: State) -> Array:
        return self._run(state, self._none)[0]

    def figures(self, state: State) -> dict[str, Array]:
        trace = self._run(state, self._none)[1]
        return {name: site["value"] for name, site in trace.items() if site["type"] == "deterministic"}

    def effects(self, slab: Array, present: Array) -> Array:
        return present * (self.city.slab_mean + self.city.slab_sd * slab)

    def mode(self, present: Floats) -> tuple[float, State]:
        """The least potential and where it is, with the spreads at their usual values."""
        size = len(self._guess)

        def objective(values: Floats) -> tuple[float, Floats]:
            value, (rest, _, slab) = self._slopes(values[:size], self._none, values[size:], present)
            return float(value), np.append(np.where(self._is_spread, 0, rest), slab)

        start = np.append(self._guess, self._none)
        found = minimize(objective, start, jac=True, method="L-BFGS-B", options={"maxiter": 1000})
        return found.fun, State(found.x[:size], found.x[size:], present)

    def coordinates(self, states: list[State]) -> Coordinates:
        """From the mean Hessian over some states."""
        size, hessian = len(self._guess), np.mean([self._hessian(state) for state in states], axis=0)
        values, vectors = np.linalg.eigh(hessian[:size, :size])
        root = vectors / np.sqrt(np.maximum(np.abs(values), 1))
        shear = -root @ root.T @ hessian[:size, size:]
        information = np.abs(np.diag(hessian[size:, size:] + hessian[size:, :size] @ shear)) * self.city.slab_sd**2
        origin = np.mean([state.rest - shear @ self.effects(state.slab, state.present) for state in states], axis=0)
        return Coordinates(origin, root, shear, information)

    def _hessian(self, state: State, step: float = 1e-5) -> Floats:
        """By the rest and the effects. Differences of the gradient need nothing more to be compiled."""
        size, centre = len(self._guess), np.append(state.rest, self._none)

        def slopes(values: Floats) -> Floats:
            return np.concatenate(self._slopes(values[:size], values[size:], state.slab, state.present)[1][:2])

        hessian = (np.array([slopes(centre + step * one) for one in np.eye(len(centre))]) - slopes(centre)) / step
        return (hessian + hessian.T) / 2
