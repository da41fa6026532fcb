-- One row per place, day, named route and observer: how often and how far it was walked, and the adults seen.
with walks as (
    select
        place_id, date, route, lower(trim(counted_by)) as observer,
        count(distinct coalesce(walk, ''))::integer as walks,
        sum(marked + unmarked + unknown)::integer as adults,
        bool_or(is_month) as is_month,
        bool_or(worked) as is_worked
    from stg_walks
    where route is not null
    group by all
),
lengths as (
    select place_id, date, route, round(avg(km), 3) as km from street_walks group by all
)
select *, true as is_survey from walks left join lengths using (place_id, date, route)
