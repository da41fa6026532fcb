-- One row per place and street survey: its length and the dogs it found. A row-a-dog file repeats km on every row.
select
    place_id, date, true as is_survey, route, survey_id as observer,
    max(km) as km,
    sum(marked)::integer as marked,
    sum(marked + unmarked)::integer as adults,
    sum(marked + unmarked + pups + unknown)::integer as dogs
from stg_sightings
where kind = 'surveys' and (assessed = 0 or marked + unmarked + pups + unknown > 0)
group by place_id, date, route, survey_id
