"""Capture-recapture studies, from their records to every estimate that they support."""

import math
from dataclasses import replace

import numpy as np
import polars as pl

from earnotch import estimators
from earnotch.estimators.capture.closed_models import ClosedEstimate
from earnotch.estimators.capture.repeated_samples import SeriesEstimate
from earnotch.estimators.counts.detection import UNEVEN_CV
from earnotch.estimators.estimate import Z_95, CheckedEstimate, UnsupportedError
from earnotch.evaluation.surveys.builder import Scope, SurveyTableBuilder, attempt
from earnotch.evaluation.surveys.capture_survival import add_survival
from earnotch.evaluation.surveys.rounds import by_zone
from earnotch.evaluation.surveys.studies import Study, read_study, studies


def add_captures(builder: SurveyTableBuilder, records: pl.DataFrame, month: int) -> None:
    lasting = []
    for zone, rows in by_zone(records):
        for survey in studies(rows):
            scope = Scope("surveyed_area", zone, survey.month, survey.label)
            study = attempt(read_study, survey.rows)
            if isinstance(study, UnsupportedError):
                builder.add(scope, "schnabel", "roaming_dogs", study)
                continue
            study = study.until(month)
            if not (study.periods or study.given_tallies):
                continue
            scope = _as_of(scope, study, -1) if study.periods else scope
            if len(study.periods) > 1:
                _add_periods(builder, scope, study)
                lasting.append((scope, study))
            else:
                _add_closed(builder, scope, study, is_preferred=True)
    add_survival(builder, lasting)


def _as_of(scope: Scope, study: Study, period: int) -> Scope:
    day = study.periods[period].last_day
    return replace(scope, month=f"{day:%Y-%m}") if day else scope


def _add_periods(builder: SurveyTableBuilder, scope: Scope, study: Study) -> None:
    """The latest period's closed estimate is preferred, unless each period is a single count."""
    closed = [number for number, period in enumerate(study.periods) if period.seen.shape[1] > 1]

    def period(number: int) -> Scope:
        return replace(_as_of(scope, study, number), survey=f"{scope.survey or ''} #{number + 1}".strip())

    for number in closed:
        _add_closed(builder, period(number), Study((study.periods[number],)), number == closed[-1])
    if len(study.periods) == 2 and not closed:
        _add_closed(builder, scope, study, is_preferred=True)
        return
    result = attempt(estimators.jolly_seber, study.open_histories)
    when = scope if isinstance(result, UnsupportedError) else period(result.occasion - 1)
    builder.add(when, "jolly_seber", "roaming_dogs", result, not closed)


def _add_closed(builder: SurveyTableBuilder, scope: Scope, study: Study, is_preferred: bool) -> None:
    results = attempt(_closed_results, study)
    for group, share in study.shares.items():
        builder.add_row("capture_groups", scope, share, group=group, share=share.estimate)
    if isinstance(results, UnsupportedError):
        builder.add(scope, "schnabel", "roaming_dogs", results, is_preferred)
        return
    for rank, (method, result) in enumerate(results.items()):
        builder.add(scope, method, "roaming_dogs", result, is_preferred and rank == 0)
        if not isinstance(result, UnsupportedError):
            builder.add_row("capture_models", scope, result, method=method)
    if isinstance(series := results.get("schnabel"), SeriesEstimate):
        for number, occasion in enumerate(series.occasions, 1):
            builder.add_row("capture_occasions", scope, occasion, occasion=number)


def _closed_results(study: Study) -> dict[str, CheckedEstimate | UnsupportedError]:
    """By method, the one to prefer first."""
    seen, resighted, added = study.tallies
    if len(seen) == 2:
        counts = (added or seen)[0], seen[1], resighted[1]
        return {method.__name__: attempt(method, *counts) for method in (estimators.chapman, estimators.petersen)}
    results: dict[str, CheckedEstimate | UnsupportedError] = {}
    if study.periods:
        fits = estimators.compare_closed(study.histories)
        results = {f"closed_{fit.model.lower().replace('-', '_')}": fit for fit in fits}
        if fits[0].closure_p < 0.05:
            results["jolly_seber"] = attempt(estimators.jolly_seber, study.histories)
    series = (estimators.schnabel, estimators.beck, estimators.schumacher)
    return results | {method.__name__: attempt(method, seen, resighted, added) for method in series}


def measured_detection(builder: SurveyTableBuilder) -> estimators.Detection | None:
    """The mean over the city's studies, no more certain than their own limits or their differences allow."""
    values, variances, unevenness = [], [], []
    for entry in builder.estimates:
        result = entry.result
        is_study = isinstance(result, ClosedEstimate | SeriesEstimate) or entry.method == "chapman"
        if entry.is_preferred and is_study and isinstance(result, CheckedEstimate) and result.upper < math.inf:
            values.append(vars(result)["detection"])
            binomial = (1 - values[-1]) / (values[-1] * result.estimate)
            unevenness.append(0 if isinstance(result, ClosedEstimate) else UNEVEN_CV)
            variances.append(values[-1] ** 2 * ((math.log(result.upper / result.lower) / (2 * Z_95)) ** 2 + binomial))
    if not values:
        return None
    between = float(np.var(values, ddof=1)) if values[1:] else 0
    mean = float(np.mean(values))
    cv = math.sqrt(max(float(np.mean(variances)), between) / len(values)) / mean
    return estimators.Detection(mean, math.hypot(cv, float(np.mean(unevenness))))
