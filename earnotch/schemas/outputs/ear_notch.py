"""The number of dogs, and what it rests on."""

import polars as pl

from earnotch.schemas.outputs.columns import (
    CITY,
    LEVEL,
    LOWER,
    MONTH,
    UPPER,
    ZONE,
    code,
    count,
    flag,
    limit,
    number,
    share,
    table,
    text,
)

ESTIMATE_STATUS = code(
    "`ok`; `few_replicates` if it rests on one count; `between_counts` if no count is in the window; "
    "`predicted` for a zone with no figure of its own, which the city's includes; "
    "`partial` if some of a city's zones have no estimate; or why there is none: `no_sightings`, "
    "`no_marked_seen`, `no_releases`, `fit_failed`"
)

TABLES = [
    table(
        "estimates",
        "The roaming adult population by month, for each zone and the city.",
        "level city zone month group",
        level=LEVEL,
        city=CITY,
        zone=ZONE,
        month=MONTH,
        group=code("`all`, `female` or `male`"),
        dogs_seen=count("Adults seen in the window whose ears were seen too"),
        marked_seen=count("Marked dogs seen"),
        marked_share=share(
            "Share of the adults seen that are notched. For a city with predicted zones, each zone counts by its dogs"
        ),
        marked_alive=number(
            "Notched dogs expected to be alive: at the month's end with those not in the register, "
            "or for the method daily averaged over the days of counting"
        ),
        estimate=number("Roaming adult dogs, summed over zones for a city"),
        lower=LOWER,
        upper=UPPER,
        cv=number("Standard error as a share of the estimate"),
        status=ESTIMATE_STATUS,
    ),
    table(
        "cohorts",
        "New ear notches in each month, and the notched dogs still alive.",
        "city zone month",
        city=CITY,
        zone=ZONE,
        month=MONTH,
        released=count("Dogs newly notched and released"),
        marked_alive=number("Notched dogs expected to be alive"),
    ),
    table(
        "changes",
        "Each estimate against the same calendar month of an earlier year.",
        "level city zone from_month to_month",
        level=LEVEL,
        city=CITY,
        zone=ZONE,
        from_month=text("The earlier month"),
        to_month=text("The later month"),
        ratio=number("The later estimate divided by the earlier"),
        lower=LOWER,
        upper=UPPER,
        verdict=code("`fell`, `rose`, `unclear`, or `conflict` if the sources disagree"),
        is_year_before=flag("The earlier month is a year before"),
        is_baseline=flag("The earlier month is the first comparable one"),
        zones_compared=count("Zones estimated both times"),
        share_compared=share("Share of the later estimate that lies in those zones"),
        routes=count("Fixed routes counted both times"),
        route_ratio=number("Adults per survey on those routes, later divided by earlier"),
        route_lower=limit("Lower 95% limit of route_ratio"),
        route_upper=limit("Upper 95% limit of route_ratio"),
    ),
    table(
        "survival",
        "Annual survival of notched dogs: the setting, and what local data say.",
        "city source",
        city=CITY,
        source=code(
            "`setting`, `recaptures`, `tattoo_years`, `marked_counts`, or `joint` for what the joint model made "
            "of them all"
        ),
        estimate=share("Share of notched dogs that live through a year"),
        lower=LOWER,
        upper=UPPER,
        n=count("The number of dogs or records behind the value"),
        status=code(
            "`ok`, or why the data cannot tell: `no_ids`; `few_recaptures` (under 20); `ids_reused` (over one in "
            "ten came back on the other sex); `no_routes`; `few_surveys` (in under three months); `too_uncertain` "
            "(upper over 1.75 times lower); `implausible` (above 1, or reaching 0.05)"
        ),
        is_used=flag("The estimates use this value"),
    ),
    table(
        "sensitivity",
        "The latest city estimate under other values of survival.",
        "city survival",
        city=CITY,
        month=MONTH,
        survival=share("The annual survival tried; the limits take it as known"),
        estimate=number("Estimated number of dogs"),
        lower=LOWER,
        upper=UPPER,
        is_setting=flag("This is the survival in use"),
        is_plausible=flag("It lies within the limits of the one in use"),
    ),
    table(
        "learned",
        "What the joint model learned from the records, besides the number of dogs.",
        city=CITY,
        quantity=code(
            "`survival` (a year); `marks_before_register` (notched dogs alive when it starts); `unrecorded_marks` "
            "(dogs notched while it is silent); `teams_odds` (of a dog that teams see being notched, over the "
            "true odds); `movement` (share changing zone in a year); `pups_surviving` (to join the adults); "
            "`observer_jump` (dogs found on routes from first_month, over those found before); "
            "`sudden_fall` (share of the dogs lost); `unexplained_drop` (share by which the routes fell, from a loss "
            "or from new observers); `other_surveys` (the city's figure over what the notches alone give); "
            "`marks_seen` (marks that observers see, over those that the register leaves alive). What the "
            "records say next to nothing about has no row"
        ),
        zone=ZONE,
        first_month=text("The first month concerned"),
        last_month=text("The last month concerned"),
        estimate=share(
            "The value",
            where=pl.col("quantity").is_in(
                ("survival", "movement", "pups_surviving", "sudden_fall", "unexplained_drop")
            ),
        ),
        lower=LOWER,
        upper=UPPER,
        is_clear=flag("It plainly differs from what was assumed, by enough to matter"),
        is_declared=flag("The settings say that these records are missing, or that this happened"),
    ),
    table(
        "trend",
        "The joint model's line through the counts, always for the zones of the latest estimate.",
        "city month",
        city=CITY,
        month=MONTH,
        estimate=number("Roaming adult dogs"),
        lower=LOWER,
        upper=UPPER,
        from_marks=number("The dogs that this month's marked share suggests, if 20 notched dogs were seen"),
        from_routes=number("The dogs that this month's numbers on routes suggest, if 20 were seen"),
        dogs_seen=count("Adults seen in this month alone"),
        share_counted=share("Share of the dogs that live in the zones counted this month"),
        is_missing_records=flag("The register probably lacks this month's records for a zone"),
    ),
    table(
        "next_steps",
        "What would narrow the range of the latest city estimate, best first.",
        "city rank",
        city=CITY,
        rank=count("1 narrows it most"),
        step=code(
            "`add_route`; `tag_dogs` (until 100 are caught again); `find_records` (send them, or declare a "
            "pause); `confirm_register` (say that it goes back to the first notch)"
        ),
        zone=text("The zone concerned, if it is one"),
        first_month=text("The first month whose records are wanted; empty for all before the register"),
        last_month=text("The last such month"),
        narrowing=share("Share by which log(upper / lower) would shrink"),
    ),
    table(
        "by_method",
        "The joint model's city estimate beside those of the simpler methods.",
        "city month method",
        city=CITY,
        month=MONTH,
        method=code("`joint`, `daily` or `hiby2011`"),
        estimate=number("Roaming adult dogs"),
        lower=LOWER,
        upper=UPPER,
        is_partial=flag("It leaves out zones for which this method has no estimate"),
    ),
    table(
        "fit",
        "How far the joint model's figures can be trusted, and what they rest on.",
        "city",
        city=CITY,
        status=code("`ok`; `wide` if the upper limit is over three times the lower; `contradiction`; or `failed`"),
        reason=code(
            "Of a contradiction: `survival`, `too_many_marks`, `too_many_seen`, `teams_and_routes`, "
            "`routes_and_marks`, `erratic_counts`"
        ),
        last_counted=text("The last month with a count"),
        count_months=count("Months with a count"),
        has_routes=flag("It rests on street surveys"),
        has_teams=flag("It rests on catching teams' counts"),
        recaptures=count("Recaptured dogs that told it of survival"),
        has_notches=flag("It rests on ear notches. If not, it is a baseline from other surveys alone"),
        other_surveys=count("The rows of methods.csv that it rests on"),
        share_predicted=share("Share of the latest figure's dogs that are in predicted zones"),
    ),
]
