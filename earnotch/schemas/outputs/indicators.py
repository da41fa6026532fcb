"""What the counts, the clinics and the health department show besides the number of dogs."""

import polars as pl

from earnotch.schemas.outputs.columns import (
    CITY,
    LEVEL,
    LOWER,
    MONTH,
    P_VALUE,
    UPPER,
    ZONE,
    code,
    count,
    limit,
    number,
    share,
    table,
    text,
)

_INDICATOR = code(
    "Shares of the dogs seen: `marked_share`, `sterilised_share`, `sterilised_share_female`, "
    "`sterilised_share_male`, `vaccinated_only_share`, `lactating_share`, `pup_share`, `young_share`, "
    "`male_share`, `thin_share`, `skin_condition_share`, `lame_share`, `owned_share`. On routes: "
    "`dogs_per_km`, `dogs_per_survey`, `adults_per_survey`, `day_to_day_cv`"
)
_IS_SHARE = pl.col("indicator").str.contains("_share")
_COMPARISON = {
    "city": CITY,
    "comparison": code(
        "`lactating_years`, `teams_vs_surveys`, `treated_vs_unreached`, `notched_vs_unnotched`, "
        "`health_years`; or between cities, `lactating_cities`"
    ),
    "indicator": text("What is measured: one of those in indicators, or a column of health"),
    "month": MONTH,
    "a": text("The first side of the comparison"),
    "b": text("The second side"),
    "value_a": share("The value on side a", where=_IS_SHARE),
    "value_b": share("The value on side b", where=_IS_SHARE),
    "p_value": P_VALUE,
    "verdict": code("`higher` or `lower` (a against b), or `unclear`"),
}

TABLES = [
    table(
        "effort",
        "How much counting was done in each month.",
        "city month",
        city=CITY,
        month=MONTH,
        dogs_seen=count("Adults seen whose ears were seen too"),
        team_days=count("Days of counting by catching teams"),
        route_days=count("Days of counting on fixed routes"),
        counted_from=text("The first month with counts in this month's window"),
        counted_to=text("The last month with counts in this month's window"),
    ),
    table(
        "indicators",
        "Shares and densities from the counts.",
        "level city zone month indicator",
        level=LEVEL,
        city=CITY,
        zone=ZONE,
        month=MONTH,
        indicator=_INDICATOR,
        value=share("The indicator's value", where=_IS_SHARE),
        lower=LOWER,
        upper=UPPER,
        n=count("The number of dogs or records behind the value"),
        replicates=count("Routes and team-days behind the value"),
        se=number("Standard error"),
    ),
    table(
        "clinic",
        "The clinics' work in each month.",
        "city month",
        city=CITY,
        month=MONTH,
        admitted=count("Dogs recorded, recaptures included"),
        operations=count("Dogs sterilised or vaccinated for the first time"),
        sterilised=count("Dogs sterilised"),
        sterilised_female=count("Females sterilised"),
        vaccinated=count("Dogs vaccinated only"),
        recaptured=count("Dogs that already had a notch"),
        released=count("Dogs newly notched and released"),
        euthanised=count("Dogs euthanised"),
        deaths=count("Dogs that died in care; empty if the register records no outcomes"),
        death_share=share("Share that died; lower and upper are its limits"),
        lower=LOWER,
        upper=UPPER,
        removed=count("Dogs taken off the streets for good, by the records of removals"),
    ),
    table(
        "breeding",
        "Pregnancy and lactation by calendar month, over all years.",
        "city calendar_month indicator",
        city=CITY,
        calendar_month=count("1 is January"),
        indicator=code("`pregnant_share` or `lactating_share`"),
        value=share("The indicator's value"),
        lower=LOWER,
        upper=UPPER,
        n=count("The number of dogs or records behind the value"),
    ),
    table(
        "health",
        "Bites and rabies cases, as reported.",
        "city month",
        city=CITY,
        month=MONTH,
        bites=count("Dog bites"),
        human_rabies=count("Rabies cases in people"),
        dog_rabies=count("Rabies cases in dogs"),
    ),
    table(
        "comparisons",
        "Tests between years, sources of counts, treated zones and others, and notched dogs and others.",
        "city comparison indicator b",
        **_COMPARISON,
    ),
    table(
        "city_comparisons",
        "Tests between the programme's cities.",
        "city comparison indicator b",
        **_COMPARISON,
    ),
    table(
        "worked_routes",
        "The routes where the programme works against those where it does not, when both were last counted.",
        "city indicator",
        city=CITY,
        indicator=code(
            "`marked_share`, `adults_per_survey`, `dogs_per_km`, or `change` (adults per survey over those on the "
            "same routes in from_month)"
        ),
        month=MONTH,
        from_month=text("For `change`: the same calendar month of the first year with counts on both"),
        worked=share("The value on the worked routes", where=_IS_SHARE),
        worked_lower=limit("Lower 95% limit of worked"),
        worked_upper=limit("Upper 95% limit of worked"),
        worked_routes=count("Worked routes behind the value"),
        comparison=share("The value on the comparison routes", where=_IS_SHARE),
        comparison_lower=limit("Lower 95% limit of comparison"),
        comparison_upper=limit("Upper 95% limit of comparison"),
        comparison_routes=count("Comparison routes behind the value"),
        ratio=number("worked divided by comparison. For `change`, the difference in their trends"),
        lower=LOWER,
        upper=UPPER,
        verdict=code("`higher` or `lower` (worked against comparison), or `unclear`"),
    ),
    table(
        "routes",
        "The dogs seen on each fixed route, in each month in which it was counted.",
        "city zone route month",
        city=CITY,
        zone=text("The zone; empty if the counts name none, or the city is estimated as a whole"),
        route=text("The route"),
        month=MONTH,
        surveys=count("Times that it was counted"),
        dogs=number("Dogs per survey, pups included"),
        adults=number("Adults per survey whose ears were seen"),
        marked=number("Notched adults per survey"),
    ),
]
