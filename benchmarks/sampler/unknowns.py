"""The priors of `priors.py` as NumPyro sites. All are on the whole real line."""

import jax.numpy as jnp
import numpyro
from jax import Array
from numpyro.distributions import ImproperUniform, Normal, constraints

from earnotch.estimators.ear_notch.joint.priors import PRIORS, Prior

SPREAD = "spread of "


def standard(name: str, *shape: int) -> Array:
    return numpyro.sample(name, Normal(jnp.zeros(shape), 1))


def spread(name: str, prior: Prior | None = None, shape: tuple[int, ...] = ()) -> Array:
    """The site is x = log(σ / s). For σ² ~ scaled inverse χ²(ν, s²), its log density is -ν(x + exp(-2x) / 2)."""
    prior = prior or getattr(PRIORS, name)
    if prior.weight is None:
        return jnp.full(shape, prior.sd)
    x = numpyro.sample(SPREAD + name, ImproperUniform(constraints.real, shape, ()))
    numpyro.factor(f"prior of the spread of {name}", -prior.weight * (x + jnp.exp(-2 * x) / 2))
    return prior.sd * jnp.exp(x)


def effect(name: str, *shape: int) -> Array:
    """Non-centred, which suits those of which the counts say little."""
    value = getattr(PRIORS, name).mean + spread(name) * standard(name, *shape)
    return value if shape else numpyro.deterministic(f"value of {name}", value)


def centred(name: str, *shape: int) -> tuple[Array, Array]:
    """The effects, of which the counts say much, and their spread."""
    sd = spread(name)
    return numpyro.sample(name, Normal(jnp.zeros(shape), sd)), sd
