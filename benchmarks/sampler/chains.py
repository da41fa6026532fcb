"""NUTS for the continuous unknowns, in turn with Metropolis moves that make effects present or absent."""

from functools import partial
from itertools import count

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax, random
from numpyro.infer.hmc import hmc

from benchmarks.sampler.density import Coordinates, Density, State
from earnotch.estimators.arrays import Floats

CHAINS = 4
_BLOCK = 50
"""Iterations that are compiled as one."""
_WARM_UP_BLOCKS = 3
_MOVES, _DEPTH, _ACCEPTANCE = 30, 6, 0.94
_RULED_OUT = 15
"""A difference of log densities."""


def sample(density: Density, draws: int, seed: int) -> dict[str, Floats]:
    """Chains by draws, for each of the model's figures."""
    keys, modes = (random.fold_in(random.key(seed), number) for number in count()), _starts(density)
    states, step = [modes[chain % len(modes)] for chain in range(CHAINS)], 0.1
    block, seen = jax.jit(partial(_block, density)), modes[:1]
    for _ in range(_WARM_UP_BLOCKS):
        coordinates, seen, steps = density.coordinates(seen), [], []
        for chain in range(CHAINS):
            states[chain], path, _, tuned = jax.device_get(block(coordinates, states[chain], step, 0.3, next(keys)))
            seen += [State(*(part[at] for part in path)) for at in (-21, -11, -1)]
            steps.append(np.log(tuned[_BLOCK // 2 :]).mean())
        step = float(np.exp(np.median(steps)))
    chains = []
    for state in states:
        blocks = []
        for _ in range(-(-draws // _BLOCK)):
            state, path, figures, _ = jax.device_get(block(coordinates, state, step, 0.0, next(keys)))
            blocks.append(figures | {"present": path.present})
        chains.append({name: np.concatenate([one[name] for one in blocks]) for name in blocks[0]})
    return {name: np.array([chain[name] for chain in chains]) for name in chains[0]}


def _starts(density: Density) -> list[State]:
    """The modes with missed work and without, the likelier first. One that the counts rule out would trap its chain."""
    city = density.city
    episodes = np.isin(np.arange(len(city.chance)), city.kinds_of_effect[2])
    modes = [density.mode(1.0 * present) for present in (episodes & (city.chance > 0), city.chance == 1)]
    modes.sort(key=lambda mode: mode[0])
    return [state for potential, state in modes if potential < modes[0][0] + _RULED_OUT]


def _block(
    density: Density, coordinates: Coordinates, state: State, step: float, tuning: float, key: Array
) -> tuple[State, State, dict[str, Array], Array]:
    """The last state; and at each iteration the state, the figures and the length of a step."""

    def iterate(carried: tuple[State, Array], key: Array) -> tuple[tuple[State, Array], tuple]:
        (state, step), (for_nuts, for_moves, for_jitter) = carried, random.split(key, 3)
        # Shorter steps now and then let a chain into and out of the posterior's narrow parts.
        jittered = step * random.uniform(for_jitter, minval=0.6, maxval=1.2)
        state, potential, health = _nuts(density, coordinates, state, jittered, for_nuts)
        moves = random.split(for_moves, _MOVES)
        state = lax.scan(partial(_move, density, coordinates), (state, potential), moves)[0][0]
        step *= jnp.exp(tuning * (health["accepted"] - _ACCEPTANCE))
        return (state, step), (state, density.figures(state) | health, step)

    (state, _), (path, figures, steps) = lax.scan(iterate, (state, step), random.split(key, _BLOCK))
    return state, path, figures, steps


def _nuts(
    density: Density, coordinates: Coordinates, state: State, step: Array, key: Array
) -> tuple[State, Array, dict[str, Array]]:
    size, scale = len(state.rest), (1 + state.present * coordinates.information) ** -0.5

    def at(x: Array) -> State:
        slab = scale * x[size:]
        shifted = coordinates.origin + coordinates.shear @ density.effects(slab, state.present)
        return State(shifted + coordinates.root @ x[:size], slab, state.present)

    # The columns of the root are orthogonal.
    rest = state.rest - coordinates.origin - coordinates.shear @ density.effects(state.slab, state.present)
    x = jnp.append(rest @ coordinates.root / (coordinates.root**2).sum(axis=0), state.slab / scale)
    start, advance = hmc(lambda x: density.potential(at(x)), algo="NUTS")
    fixed = {"adapt_step_size": False, "adapt_mass_matrix": False, "max_tree_depth": _DEPTH}
    after = advance(start(x, num_warmup=0, step_size=step, rng_key=key, **fixed))
    health = {"accepted": after.accept_prob, "diverged": after.diverging, "leapfrogs": after.num_steps}
    return at(after.z), after.potential_energy, health


def _move(
    density: Density, coordinates: Coordinates, carried: tuple[State, Array], key: Array
) -> tuple[tuple[State, Array], None]:
    """Switches one effect, or exchanges a present one for an absent one. Either proposal is symmetric.

    The slabs of those switched are drawn again from their prior, whose density therefore leaves the ratio.
    """
    (state, potential), (for_order, for_slab, for_choices) = carried, random.split(key, 3)
    order, (kind, luck) = random.uniform(for_order, state.present.shape), random.uniform(for_choices, (2,))
    each, on, off = jnp.arange(len(order)), order * state.present, order * (1 - state.present)
    exchanged = (each == on.argmax()) | (each == off.argmax())
    can_exchange = (on.max() > 0) & (off.max() > 0)
    switched = jnp.where(kind < 0.7, each == order.argmax(), exchanged & can_exchange)
    present = jnp.where(switched, 1 - state.present, state.present)
    slab = jnp.where(switched, random.normal(for_slab, order.shape), state.slab)
    change = density.effects(slab, present) - density.effects(state.slab, state.present)
    proposed = State(state.rest + coordinates.shear @ change, slab, present)
    new = density.potential(proposed)
    is_taken = jnp.log(luck) < potential - new + (slab @ slab - state.slab @ state.slab) / 2
    return jax.tree.map(partial(jnp.where, is_taken), (proposed, new), carried), None
