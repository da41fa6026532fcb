"""What a fit says of the number of dogs, and of anything else that is nearly linear in its parameters."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.special import softmax

from earnotch.estimators.arrays import Flags, Floats, Ints, or_zero, ratio
from earnotch.estimators.ear_notch.joint.evidence import FIELD, update_by, with_means
from earnotch.estimators.ear_notch.joint.fitting import Fit
from earnotch.estimators.ear_notch.joint.model import MarksAlive
from earnotch.estimators.ear_notch.joint.priors import PRIORS
from earnotch.estimators.ear_notch.joint.quantities import Quantity

_UNMARKED = FIELD - 1
"""The place, among the shared errors, of that of the zones with no marks."""


class Posterior:
    """Dogs and marks are those at the end of each month."""

    def __init__(self, fit: Fit, with_surveys: bool = True) -> None:
        self.fit, self.model = fit, fit.model
        model, self.ends = fit.model, fit.model.records.month_starts[1:].astype(np.float64)
        self._city_root = np.pad(_root(fit.solution.city_covariance), ((0, 0), (0, 2)))
        self._zone_root = _root(fit.solution.zone_covariance)
        self._response = fit.solution.zone_response @ self._city_root
        self.depths = model.depths(fit.theta)

        removals = slice(model.losses.fitted, None)
        fitted = self._fitted(model.trend_of_zones(self.ends))
        fitted.value[:] -= self.depths[:, removals] @ model.losses.shortfall(self.ends)[:, removals].T
        has_marks = np.bincount(model.observed.zone, model.observed.found * ~model.is_count, model.zones) > 0
        fitted.shared[~has_marks, :, _UNMARKED], fitted.shared[..., FIELD] = PRIORS.unmarked_zones.sd, 1
        self.surveys = model.records.surveys if with_surveys else ()
        self.update = update_by(self.surveys, fitted)
        log_dogs = self.update.apply(fitted)
        self.log_dogs = with_means(log_dogs, softmax(log_dogs.value, axis=0))
        self.dogs = np.exp(self.log_dogs.value)

    def _fitted(self, gradient: Floats, value: Floats | None = None) -> Quantity:
        layout = self.model.layout
        own, shared = gradient[..., : layout.local], gradient[..., layout.local :]
        if value is None:
            value = np.matvec(gradient, self.fit.theta[layout.upper])
        shared = shared @ self._city_root - own @ self._response
        return Quantity(value, shared, own @ self._zone_root, shared[..., :0])

    def linear(self, gradient: Floats, value: Floats | None = None) -> Quantity:
        """`gradient` is cases by the columns of a zone and the city, for every zone alike or for each."""
        return self.update.apply(self._fitted(gradient, value))

    def effect(self, name: str) -> Quantity:
        """One of the city's effects, with a case for each of its parameters."""
        return self.parameters(self.model.layout.at[name])

    def parameters(self, at: Ints) -> Quantity:
        return self._of_city(self.fit.theta[at], self._city_root[at])

    @property
    def field(self) -> Quantity:
        """The log of the marks that observers see, over those that the model has alive."""
        return self._of_city(np.zeros(1), np.eye(self._city_root.shape[1])[[FIELD]])

    def _of_city(self, value: Floats, shared: Floats) -> Quantity:
        own = np.zeros((1, len(value), self.model.layout.local))
        return self.update.apply(Quantity(value[None], shared[None], own, own[..., :0]))

    def log_total(self, months: Ints, is_used: Flags, is_city: bool) -> Quantity:
        """Log N of each zone, or of their sum, in `months`. It is NaN with no zone used. Both are zones by cases."""
        zones = self.log_dogs.cases(months)
        if not is_city:
            return replace(zones, value=np.where(is_used, zones.value, np.nan))
        dogs = np.exp(zones.value) * is_used
        total = dogs.sum(axis=0, keepdims=True)
        return replace(zones.total(or_zero(ratio(dogs, total))), value=np.log(np.where(total > 0, total, np.nan)))

    def sampler(self, random: np.random.Generator, draws: int) -> Callable[[Quantity], Floats]:
        """For a quantity with one case, its errors as places by draws, all drawn together. The first draw has none."""
        update = self.update
        shared, own, noise = (
            random.standard_normal((*shape, draws)) * (np.arange(draws) > 0)
            for shape in (update.shared.shape[1:], update.own.shape[1:], update.noise.shape[1:])
        )
        explained = update.shared @ shared + np.tensordot(update.own, own) + update.noise @ noise

        def errors(quantity: Quantity) -> Floats:
            in_zones = (quantity.own @ own)[:, 0]
            common = quantity.shared[:, 0] @ shared - quantity.explained[:, 0] @ explained
            return np.asarray(common + (in_zones if len(common) > 1 else in_zones.sum(axis=0)))

        return errors

    def marks(self, months: Ints) -> MarksAlive:
        """Its places are every zone in each of `months`, zone by zone."""
        model = self.model
        zone, month = np.repeat(np.arange(model.zones), len(months)), np.tile(months, model.zones)
        places = model.places(zone, month, self.ends[month], model.recorded.monthly[:, zone, month])
        return model.marks(self.fit.theta, places, self.depths)

    def unrecorded(self) -> Quantity:
        """Zones by episodes: the marks made in each, or for BEFORE those alive at its end."""
        unrecorded, layout = self.model.unrecorded, self.model.layout
        within = unrecorded.in_episode.mT
        gradient = np.zeros((*within.shape[:2], layout.upper.shape[1]))
        gradient[..., layout.columns["zone_marks"]] = within
        gradient[..., layout.columns["episode"]] = np.matvec(within, unrecorded.usual)[..., None] * np.eye(
            within.shape[1]
        )
        return self.linear(gradient)

    def log_share(self, month: int) -> Quantity:
        """Of each zone's adults, the share marked."""
        marks, dogs = self.marks(np.array([month])), self.dogs[:, [month]]
        alive = np.clip(marks.total[:, None], 0.01 * dogs, 0.99 * dogs)
        gradient = self.model.matrix(marks.slopes) / np.maximum(alive, 0.05 * dogs)
        every = np.ones((self.model.zones, 1), dtype=bool)
        return self.linear(gradient[:, None], np.log(alive)) - self.log_total(np.array([month]), every, False)


def _root(covariance: Floats) -> Floats:
    return np.linalg.cholesky((covariance + covariance.mT) / 2).astype(np.float64, copy=False)
