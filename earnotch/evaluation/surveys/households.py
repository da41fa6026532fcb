"""Household surveys, from their records to owned dogs and shares."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import polars as pl

from earnotch import estimators
from earnotch.core.names import name_key, zone_key
from earnotch.estimators import Household
from earnotch.estimators.counts.households import Basis, HouseholdEstimate, units_of, weighted_design
from earnotch.estimators.estimate import UnsupportedError, raised, require
from earnotch.evaluation.city import City
from earnotch.evaluation.surveys.builder import Scope, SurveyTableBuilder, attempt, cautioned
from earnotch.evaluation.surveys.questionnaire import Shares, answers, questionnaire_shares
from earnotch.evaluation.surveys.rounds import by_zone, one_spelling, rounds
from earnotch.evaluation.surveys.totals import SamplingFrame, extent, sampling_frame
from earnotch.messages import Message

_METHODS: dict[Basis, str] = {"households": "household_per_household", "people": "household_per_person"}
_ZONES_THAT_MAKE_CLUSTERS = 5


@dataclass(frozen=True)
class HouseholdSample:
    households: list[Household]
    frame: SamplingFrame
    has_unweighted_strata: bool

    def estimate(self, basis: Basis) -> HouseholdEstimate:
        require(self.frame.totals, Message("surveys.no_totals", units=units_of(basis)), "no_total")
        result = estimators.household_survey(self.households, self.frame.totals, basis)
        return replace(result, cautions=(*result.cautions, *raised(unweighted_strata=self.has_unweighted_strata)))

    def shares(self, basis: Basis | None) -> Shares:
        """With a `basis`, the strata count by their totals."""
        totals = self.frame.totals if basis else None
        found = vars(estimators.household_indicators(self.households, totals, basis or "households")).copy()
        barriers = {("barrier", label): share for label, share in found.pop("barriers").items()}
        return {(name, None): share for name, share in found.items() if share} | barriers | self.answers(basis)

    def answers(self, basis: Basis | None) -> Shares:
        """Those to the rest of the questionnaire."""
        answered = [home for home in self.households if home.dogs is not None]
        require(answered, Message("surveys.no_dogs_given"), "no_answers")
        is_sized = basis and all(home.stratum in self.frame.totals for home in answered)
        design = weighted_design(answered, self.frame.totals if is_sized else None, basis or "households")
        return questionnaire_shares(design, self.frame.rows.drop_nulls("dogs"))


def read_households(rows: pl.DataFrame, given: Mapping[str, float]) -> HouseholdSample:
    """With no clusters named, many zones that are not strata are taken as the clusters, which is the safer guess."""
    rows = one_spelling(rows, "stratum", "cluster")
    found = sampling_frame(rows, given)
    zones_are_clusters = (
        found.column != "zone" and not rows["cluster"].count() and rows["zone"].n_unique() >= _ZONES_THAT_MAKE_CLUSTERS
    )
    spellings: dict[str, str] = {}
    households = [
        Household(
            **{name: row[name] for name in ("dogs", "people", "roaming", "vaccinated", "marked", "outside", "stratum")},
            cluster=(row["zone"], row["cluster"]) if row["cluster"] or zones_are_clusters else None,
            weight=row["weight"] or 1,
            barriers=tuple(spellings.setdefault(name_key(text), text) for text in answers(row["barrier"])),
        )
        for row in found.rows.iter_rows(named=True)
    ]
    return HouseholdSample(households, found, not found.column and rows["stratum"].drop_nulls().n_unique() > 1)


def add_households(
    builder: SurveyTableBuilder, city: City, records: pl.DataFrame, given: Mapping[Basis, Mapping[str, float]]
) -> None:
    for survey in rounds(records):
        scope = Scope("surveyed_area", None, survey.month, survey.label)
        zones = [(zone, rows) for zone, rows in by_zone(survey.rows) if zone]
        sampled = {zone_key(zone) for zone, _ in zones}
        by_basis = {basis: read_households(survey.rows, totals) for basis, totals in given.items()}
        # Zones that were not surveyed are left out of the total, whereas a stratum that was missed refuses it.
        for basis, sample in by_basis.items():
            if sample.frame.column == "zone":
                totals = {name: size for name, size in sample.frame.totals.items() if zone_key(name) in sampled}
                by_basis[basis] = replace(sample, frame=replace(sample.frame, totals=totals))
        known = {basis: sample for basis, sample in by_basis.items() if sample.frame.totals}
        areas = {
            basis: extent(city, sample.frame.totals, given[basis] if sample.frame.column == "zone" else ())
            for basis, sample in known.items()
        }
        _add_sample(builder, scope, known or {"households": by_basis["households"]}, areas)
        for zone, rows in zones if len(zones) > 1 else ():
            own = {
                basis: read_households(rows, {"": size})
                for basis, totals in given.items()
                for name, size in totals.items()
                if zone_key(name) == zone_key(zone)
            }
            if own:
                _add_sample(builder, replace(scope, zone=zone), own, dict.fromkeys(own, "zone"))
            else:
                _add_indicators(builder, replace(scope, zone=zone), read_households(rows, {}), None)


def _add_sample(
    builder: SurveyTableBuilder, scope: Scope, samples: dict[Basis, HouseholdSample], areas: dict[Basis, str]
) -> None:
    results = {basis: attempt(sample.estimate, basis) for basis, sample in samples.items()}
    best = next(
        (basis for basis, result in results.items() if isinstance(result, HouseholdEstimate)), next(iter(results))
    )
    for basis, result in results.items():
        where = replace(scope, area=areas.get(basis, scope.area))
        builder.add(where, _METHODS[basis], "owned_dogs", result, basis == best)
        if isinstance(result, HouseholdEstimate):
            parts = {
                "owned_roaming_dogs": result.owned_roaming,
                "owned_outside_dogs": result.owned_outside,
                "owned_indoors_dogs": result.owned_indoors,
            }
            for counts, part in parts.items():
                if part:
                    builder.add(where, _METHODS[basis], counts, cautioned(part, *result.cautions), basis == best)
    _add_indicators(builder, scope, samples[best], best if isinstance(results[best], HouseholdEstimate) else None)


def _add_indicators(builder: SurveyTableBuilder, scope: Scope, sample: HouseholdSample, basis: Basis | None) -> None:
    shares = attempt(sample.shares, basis)
    for (indicator, label), share in () if isinstance(shares, UnsupportedError) else shares.items():
        builder.add_row("households", scope, share, indicator=indicator, label=label, value=share.estimate)
