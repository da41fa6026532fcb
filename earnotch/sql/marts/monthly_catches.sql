-- One row per place and month for which a file says how many dogs were caught: those, and the dogs accounted for.
with with_catches as (
    select distinct upload_id from releases where caught is not null
),
days as (
    select upload_id, place_id, date, sum(caught) as caught, sum(dogs) as accounted_for
    from stg_releases
    semi join with_catches using (upload_id)
    group by upload_id, place_id, date
)
select
    place_id, date_trunc('month', date)::date as date,
    sum(caught)::bigint as caught,
    sum(accounted_for)::bigint as accounted_for,
    count(*) as days,
    count(*) filter (caught = accounted_for) as balanced_days
from days
group by place_id, date_trunc('month', date)
having count(caught) > 0
