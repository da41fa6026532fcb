-- One row per place, day and route or team: the dogs seen. A survey with no route stands alone, as a team does.
with counted as (
    select *, if(route is null, coalesce(team, survey_id), null) as observer
    from stg_sightings
    where assessed = 0 or marked + unmarked + pups + unknown > 0
)
select
    place_id, date, kind = 'surveys' as is_survey, route, observer,
    sum(marked)::integer as marked,
    sum(unmarked)::integer as unmarked,
    sum(marked_female)::integer as marked_female,
    sum(marked_male)::integer as marked_male,
    sum(unmarked_female)::integer as unmarked_female,
    sum(unmarked_male)::integer as unmarked_male,
    sum(lactating)::integer as lactating,
    sum(pups)::integer as pups,
    sum(unknown)::integer as unknown,
    bool_or(is_month) as is_month
from counted
group by place_id, date, kind, route, observer
