-- One row per place of first release, month, and months since that release: the dogs with an ID that a clinic saw.
-- A first release has no months_at_large. A dog counts once in a month, however often it came in.
with repeats as materialized (
    select row_id, dog_id, date, first_released_on, first_place_id, is_other_sex from repeat_visits
),
first_releases as (
    select place_id, date_trunc('month', date)::date as date, null::integer as months_at_large, false as is_other_sex
    from stg_releases anti join repeats using (row_id)
    where dog_id is not null and outcome = 'released' and procedure != 'recaptured'
),
recaptures as (
    select distinct
        first_place_id as place_id, dog_id, date_trunc('month', date)::date as date,
        date_diff('month', first_released_on, date)::integer as months_at_large, is_other_sex
    from repeats
),
visits as (
    select place_id, date, months_at_large, is_other_sex from first_releases
    union all
    select place_id, date, months_at_large, is_other_sex from recaptures
)
select
    place_id, date, months_at_large,
    count(*) filter (not is_other_sex)::integer as dogs,
    count(*) filter (is_other_sex)::integer as other_dogs     -- the same ID on a dog of the other sex
from visits
group by place_id, date, months_at_large
