"""The results of capture studies, block counts, household surveys and vaccination campaigns."""

import polars as pl

from earnotch.schemas.outputs.columns import (
    CITY,
    LOWER,
    MONTH,
    P_VALUE,
    UPPER,
    ZONE,
    code,
    count,
    flag,
    limit,
    number,
    share,
    signed,
    table,
    text,
)

_SURVEY = text("The survey's own label; #2 is a study's second period")
_OF_A_SURVEY = {"city": CITY, "zone": ZONE, "month": MONTH, "survey": _SURVEY}
_METHOD = code(
    "`ear_notch`. Capture studies: `chapman`, `petersen`, `schnabel`, `beck`, `schumacher`, `closed_m0`, "
    "`closed_mt`, `closed_mb`, `closed_mh_jackknife`, `closed_mh_chao`, `closed_mth`, `jolly_seber`. "
    "Counts: `block_fraction`, `block_stratified`, `block_regression`, `street_count`, "
    "`post_vaccination`. Households and people: `household_per_household`, `household_per_person`, "
    "`human_ratio`. Two surveys together: `overlap`, `block_and_households`"
)
_COUNTS = code(
    "Which dogs it counts: `roaming_adults`, `roaming_dogs`, `visible_dogs` (in sight at one time), "
    "`owned_dogs`, `owned_roaming_dogs` (at the visit, `owned_outside_dogs` or `owned_indoors_dogs`), "
    "`unowned_dogs` or `all_dogs`"
)
_STATUS = code(
    "`ok`, or why there is no estimate. Nothing to go on: `no_resightings`, `no_dogs_seen`, `no_answers`, "
    "`no_dates`, `no_decline`, `no_histories`, `no_vaccinations`, `too_few_occasions`, `too_few_units`. "
    "Totals missing or unfit: `no_total`, `no_covariates`, `sample_exceeds_total`, `unsampled_stratum`. "
    "Records at odds: `more_seen_than_marked`, `mixed_records`, `invalid_input`. Owned roaming dogs "
    "exceed all, within chance or clearly: `too_few_unowned`, `owned_exceed_roaming`"
)
_CAUTION = code(
    "The gravest doubt. A failed test: `not_closed`, `not_linear`, `uneven_detection`, `even_detection`, "
    "`seldom_seen`. Little to go on: `few_resightings` (under 7), `few_units` (under 10), "
    "`few_occasions`, `few_dogs_seen`, `no_replicates`, `high_non_response` (over a fifth). Assumed: "
    "`assumed_detection`, `borrowed_ratio`, `same_hours`, `unweighted_strata`. Left out: "
    "`register_incomplete`, `zones_left_out`, `adults_only`. Outside 24 to 72 hours: `survey_too_soon`, "
    "`survey_too_late`"
)
_AS_IN_METHODS = "As in methods"
_WEATHER = code("`fair`, `wet`, `hot` or `cold`")
_LOWER, _UPPER = limit("Its lower 95% limit"), limit("Its upper 95% limit")
_DENSITY = {
    "km2": number("The area, where it is known"),
    "per_km2": number("Dogs per km²"),
    "per_km2_lower": _LOWER,
    "per_km2_upper": _UPPER,
}

TABLES = [
    table(
        "methods",
        "Every available estimate, with what it counts and where.",
        **_OF_A_SURVEY,
        method=_METHOD,
        counts=_COUNTS,
        area=code("`city`, `zone`, or `surveyed_area`: only where the survey ran"),
        estimate=number("Estimated number of dogs"),
        lower=LOWER,
        upper=UPPER,
        status=_STATUS,
        caution=_CAUTION,
        is_preferred=flag("The row to use where several methods read one survey"),
        **_DENSITY,
        is_used=flag("The joint model's figures in estimates.csv rest on it too"),
    ),
    table(
        "vaccination",
        "Coverage and population from counts after vaccination campaigns.",
        city=CITY,
        zone=ZONE,
        month=MONTH,
        vaccinated=count("Dogs vaccinated and given a collar or paint"),
        seen=count("Dogs seen"),
        marked_seen=count("Marked dogs seen"),
        coverage=share("Share of the dogs seen that bore the mark"),
        coverage_lower=_LOWER,
        coverage_upper=_UPPER,
        estimate=number("Estimated number of dogs"),
        lower=LOWER,
        upper=UPPER,
        detection=share("The chance that a dog is seen"),
        doses=count("Doses to budget for the next round"),
        status=_STATUS.described(_AS_IN_METHODS),
        caution=_CAUTION.described(_AS_IN_METHODS),
        owned=number("Owned dogs, from a household survey"),
        owned_lower=limit("Their lower 95% limit"),
        owned_upper=limit("Their upper 95% limit"),
        unowned=number("Unowned dogs"),
        unowned_lower=limit("Their lower 95% limit"),
        unowned_upper=limit("Their upper 95% limit"),
    ),
    table(
        "households",
        "Results of household surveys.",
        **_OF_A_SURVEY,
        indicator=text(
            "A share or rate, such as owning_share, survival, turnover or pups_per_dog; or a question, whose answers "
            "are shares of the dogs, bites or households that gave one"
        ),
        label=text("The answer given, where a question has several"),
        value=share("The indicator's value", where=~pl.col("indicator").str.contains("_per_")),
        lower=LOWER,
        upper=UPPER,
        n=count("The number of dogs or records behind the value"),
    ),
    table(
        "block_changes",
        "The change from each block count to the next.",
        city=CITY,
        from_month=text("The earlier month"),
        to_month=text("The later month"),
        from_survey=text("The earlier survey's label"),
        to_survey=text("The later survey's label"),
        before=number("The earlier estimate"),
        after=number("The later estimate"),
        change=signed("The difference, in dogs"),
        lower=LOWER,
        upper=UPPER,
        p_value=P_VALUE,
        is_paired=flag("The same blocks were counted both times"),
        verdict=code("`fell`, `rose` or `unclear`"),
    ),
    table(
        "capture_models",
        "Fit and assumption tests of the capture-recapture models.",
        **_OF_A_SURVEY,
        method=_METHOD.described(_AS_IN_METHODS),
        detection=share("The chance that a dog is seen"),
        aic=signed("Akaike's information criterion; lower is better"),
        closure_p=share("Test that no dogs came or went; a small value says that some did"),
        evenness_p=share("Test that all dogs are equally easy to see"),
        linearity_p=share("Test that the marked share rises in a straight line"),
    ),
    table(
        "capture_occasions",
        "Each occasion of each capture-recapture study.",
        **_OF_A_SURVEY,
        occasion=count("1 is the first count"),
        seen=count("Dogs seen"),
        resighted=count("Dogs seen that were already marked"),
        marked_before=count("Dogs marked before this occasion"),
        marked_share=share("Share of the dogs seen that were already marked"),
    ),
    table(
        "capture_groups",
        "Males and notched dogs among the different dogs seen in each capture-recapture study.",
        **_OF_A_SURVEY,
        group=code("`male` or `notched`"),
        share=share("Their share of the dogs for which it is known"),
        lower=LOWER,
        upper=UPPER,
        n=count("The dogs for which it is known"),
    ),
    table(
        "capture_survival",
        "Yearly survival from capture-recapture studies of several periods.",
        **_OF_A_SURVEY,
        group=code("`all`, `male`, `female`, `notched` or `unnotched`"),
        estimate=share("Share of dogs alive and still in the area a year later"),
        lower=LOWER,
        upper=UPPER,
        dogs_seen=count("Different dogs seen"),
        resighted=count("Dogs seen in more than one period"),
        status=_STATUS.described(_AS_IN_METHODS),
        caution=_CAUTION.described(_AS_IN_METHODS),
    ),
    table(
        "block_predictions",
        "Dogs in sight in every block of a count that lists them all.",
        **_OF_A_SURVEY,
        block=text("The block or ward"),
        basis=code("`counted`; or predicted, by `regression` or as the `mean` of its stratum"),
        estimate=number("Dogs counted or predicted"),
        lower=LOWER,
        upper=UPPER,
        **_DENSITY,
    ),
    table(
        "cross_checks",
        "Each survey against the ear-notch estimate for the same ground.",
        **_OF_A_SURVEY,
        method=_METHOD.described(_AS_IN_METHODS),
        counts=_COUNTS.described(_AS_IN_METHODS),
        estimate=number("The survey's number of dogs"),
        lower=LOWER,
        upper=UPPER,
        notch_month=text("The month of the ear-notch estimate"),
        notch_estimate=number("Roaming adults, by the ear notches"),
        notch_estimate_lower=_LOWER,
        notch_estimate_upper=_UPPER,
        ratio=number("The survey's number over the ear notches'"),
        ratio_lower=_LOWER,
        ratio_upper=_UPPER,
        verdict=code(
            "`consistent`; `higher` or `lower`, a clash; `other_ground`, part of the city only; `unclear`, no limits"
        ),
    ),
    table(
        "campaigns",
        "What is left of each zone's latest vaccination campaign, and when the next is due.",
        "city zone",
        city=CITY,
        zone=ZONE,
        month=text("The month of the campaign"),
        vaccinated=count("Dogs vaccinated"),
        coverage=share("Share of roaming dogs that it reached"),
        basis=code("Where that comes from: `transects`, `earlier_transects`, `ear_notch` or `none`"),
        turnover=share("Share of the dogs that are new each year"),
        turnover_source=code("`setting`, `households` or `survival`"),
        coverage_now=share("Coverage in the month of the run"),
        coverage_now_lower=_LOWER,
        coverage_now_upper=_UPPER,
        critical_month=text("The month in which coverage reaches critical_coverage"),
        due_month=text("That month, or a year after the campaign if that is sooner"),
        is_due=flag("That month has come"),
        doses=count("Doses to budget for the next campaign"),
    ),
    table(
        "survey_rounds",
        "The hour and weather of each route's counts in each month, against an earlier month's.",
        "city zone month route",
        city=CITY,
        zone=ZONE,
        month=MONTH,
        route=text("The route"),
        time_of_day=text("When its counts usually began"),
        weather=_WEATHER,
        earlier_month=text("A year before, or else the route's previous round"),
        earlier_time_of_day=text("When they began then"),
        earlier_weather=_WEATHER.described("The weather then"),
        is_other_hour=flag("The two are over two hours apart"),
        is_other_weather=flag("The weather differs"),
    ),
    table(
        "observers",
        "Agreement between observers who counted the same routes in the same months.",
        "city a b indicator",
        city=CITY,
        a=text("One observer"),
        b=text("The other"),
        indicator=code("`dogs_seen` or `marked_share`"),
        ratio=number("a's figure over b's"),
        lower=LOWER,
        upper=UPPER,
        pairs=count("Routes and months that both counted"),
        verdict=code("`differ`; `agree`, to within a quarter; or `unclear`"),
    ),
]
