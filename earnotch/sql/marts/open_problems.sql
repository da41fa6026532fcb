-- One row per problem of intake that no later upload has put right, with the cities of its file.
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
cities as (
    select upload_id, list(distinct place_names.city order by place_names.city) as cities
    from upload_places join place_names using (place_id)
    group by upload_id
)
select file, "row", "column", value, severity, message, sheet, city, zone, month, "check", cities
from upload_problems
left join cities using (upload_id)
where upload_id is null or upload_id in (select upload_id from open_uploads)
order by upload_id nulls first, stage desc, sheet, "row" nulls first, "column", message
