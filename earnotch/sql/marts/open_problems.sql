-- One row per problem of a file that no later upload has put right, with the cities of its file.
-- Those that are found here have a message_json but no English yet.
with open_uploads as (
    select upload_id from stg_uploads where superseded_by is null
    union all
    select upload_id
    from uploads as refused
    where status = 'refused' and standing = 'current' and (was_loaded or not exists (
        select 1 from uploads as later
        where later.file = refused.file and later.upload_id > refused.upload_id and later.standing = 'current'
    ))
),
retracted_copies as (
    select
        copy.upload_id, copy.file, 'warning' as severity, 'copy_of_retracted' as "check",
        {'id': 'uploads.copy_of_retracted', 'values': {'upload': copy.copy_of}}::json::varchar as message_json
    from uploads as copy
    join uploads as original on original.upload_id = copy.copy_of
    where copy.standing = 'current' and original.standing = 'retracted'
),
last_dates as (
    select
        place_names.city,
        max(last_date) filter (kind = 'releases') as released,
        max(last_date) filter (kind in ('counters', 'surveys')) as seen
    from stg_uploads join upload_places using (upload_id) join place_names using (place_id)
    group by place_names.city
),
-- Ethiopian years pass for Western ones, seven or eight years too early.
years_apart as (
    select
        city, 'blocking' as severity, 'years_apart' as "check",
        {'id': 'uploads.years_apart', 'values': {
            'released': strftime(released, '%Y-%m'), 'seen': strftime(seen, '%Y-%m'),
            'years': date_sub('year', released, seen)
        }}::json::varchar as message_json
    from last_dates
    where date_sub('year', released, seen) >= 6
),
problems as (
    select * from upload_problems where upload_id is null or upload_id in (select upload_id from open_uploads)
        -- The next pull holds the same changed records, so it puts nothing right.
        or ("check" = 'much_replaced' and upload_id in (select upload_id from stg_uploads where is_snapshot))
    union all by name
    select * from retracted_copies
    union all by name
    select * from years_apart
),
cities as (
    select upload_id, list(distinct place_names.city order by place_names.city) as cities
    from upload_places join place_names using (place_id)
    group by upload_id
)
select file, "row", "column", value, severity, message, sheet, city, zone, month, "check", last_month, message_json, cities
from problems
left join cities using (upload_id)
order by upload_id nulls first, stage desc, sheet, "row" nulls first, "column", message, message_json
