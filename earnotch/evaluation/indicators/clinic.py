"""The clinics' work, the breeding season and the health department's figures, as tables."""

from dataclasses import replace

import numpy as np
import polars as pl

from earnotch.core.months import month_label
from earnotch.estimators.arrays import Flags, Floats, ratio
from earnotch.estimators.counts.replicates import clustered_ratio
from earnotch.estimators.distributions import wilson
from earnotch.evaluation.city import City
from earnotch.evaluation.counts import Counts
from earnotch.evaluation.frames import Columns, frame, month_texts
from earnotch.evaluation.indicators.street import lactating_counts
from earnotch.evaluation.register import Register

HEALTH_COUNTS = ("bites", "human_rabies", "dog_rabies")


def clinic_table(register: Register) -> pl.DataFrame:
    """From the first month with a record of the clinic's or a removal."""
    city = register.city
    removals = city.mart("monthly_removals").filter(pl.col("month") >= 0)
    removed_in = removals["month"].to_numpy()
    months = np.arange(np.append(register.month, removed_in).min(initial=len(city.months)), len(city.months))

    def dogs(is_counted: Flags | bool) -> Floats:
        return np.bincount(register.month, register.dogs * is_counted, len(city.months))[months].astype(np.float64)

    is_sterilised = register.has_procedure("sterilised")
    admitted, sterilised, vaccinated = dogs(True), dogs(is_sterilised), dogs(register.has_procedure("vaccinated"))
    has_sex = dogs(is_sterilised & register.has_sex(None)) <= sterilised / 2
    # A list of releases alone says nothing of deaths, which is not to say that there were none.
    known = np.nan if register.has_outcome("released").all() else 1
    euthanised = dogs(register.has_outcome("euthanised")) * known
    deaths = dogs(register.has_outcome("died")) + euthanised
    lower, upper = wilson(deaths, admitted)
    columns = {
        "month": month_texts(city, months),
        "admitted": admitted,
        "operations": sterilised + vaccinated,
        "sterilised": sterilised,
        "sterilised_female": np.where(has_sex, dogs(is_sterilised & register.has_sex("female")), np.nan),
        "vaccinated": vaccinated,
        "recaptured": admitted - sterilised - vaccinated,
        "released": dogs(register.is_new_mark),
        "euthanised": euthanised,
        "deaths": deaths,
        "death_share": ratio(deaths, admitted),
        "lower": lower,
        "upper": upper,
        "removed": np.bincount(removed_in, removals["dogs"].to_numpy(), len(city.months))[months],
    }
    return frame(city.name, "clinic", columns)


def breeding_table(register: Register, sightings: Counts) -> pl.DataFrame:
    """By calendar month, with all years together."""
    first = register.city.months.start
    is_spayed = register.has_sex("female") & register.has_procedure("sterilised")
    pregnant = register.pregnant[is_spayed]
    # Some clinics write only "yes", and leave the rest blank.
    is_examined = ~np.isnan(pregnant) | ((pregnant == 1).any() and not (pregnant == 0).any())
    month, dogs = (register.month[is_spayed] + first) % 12, register.dogs[is_spayed]
    found, examined = (
        np.bincount(month, dogs * flags, 12).astype(np.float64) for flags in (pregnant == 1, is_examined)
    )

    by_season = replace(sightings, month=(sightings.month + first) % 12, shape=(sightings.shape[0], 12))
    lactating = clustered_ratio(by_season, *lactating_counts(sightings), window=1).take((0, np.arange(12)))
    return frame(
        register.city.name,
        "breeding",
        _season("pregnant_share", found, examined, wilson(found, examined)),
        _season("lactating_share", lactating.top, lactating.bottom, lactating.limits()),
    )


def _season(name: str, found: Floats, n: Floats, limits: tuple[Floats, Floats]) -> Columns:
    columns = {"calendar_month": np.arange(1, 13), "value": ratio(found, n), "lower": limits[0], "upper": limits[1]}
    return {"indicator": name, "n": n[n > 0]} | {column: values[n > 0] for column, values in columns.items()}


def health_table(city: City) -> pl.DataFrame:
    """The months that were reported, even those before the programme began."""
    rows = city.mart("monthly_health")
    months, position = np.unique(rows["month"].to_numpy(), return_inverse=True)
    columns: Columns = {"month": [month_label(int(month) + city.months.start) for month in months]}
    for name in HEALTH_COUNTS:
        counts = rows[name].to_numpy()
        is_reported = np.bincount(position, ~np.isnan(counts)) > 0
        columns[name] = np.where(is_reported, np.bincount(position, np.nan_to_num(counts)), np.nan)
    return frame(city.name, "health", columns)
