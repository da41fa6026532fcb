-- One row per place of first release, month, and months since that release: the dogs with an ID that a clinic saw.
-- A first release has no months_at_large. A dog counts once in a month, however often it came in.
with repeats as materialized (
    select row_id, dog_id, date, first_released_on, first_place_id, is_other_sex from repeat_visits
),
first_releases as (
    select place_id, date_trunc('month', date)::date as date, null::integer as months_at_large
    from stg_releases anti join repeats using (row_id)
    where dog_id is not null and outcome = 'released' and procedure != 'recaptured'
),
-- A dog that has changed sex is two dogs with one ID.
recaptures as (
    select distinct
        first_place_id as place_id, dog_id, date_trunc('month', date)::date as date,
        date_diff('month', first_released_on, date)::integer as months_at_large
    from repeats
    where not is_other_sex
),
visits as (
    select place_id, date, months_at_large from first_releases
    union all
    select place_id, date, months_at_large from recaptures
)
select place_id, date, months_at_large, count(*)::integer as dogs
from visits
group by place_id, date, months_at_large
