-- One row per transect walked. Rows of one dog each are gathered by site and day; any other unnamed row is a transect.
with named as (
    select
        place_id, date, is_month, site, transect, marked, unmarked,
        if(transect is null and max(marked + unmarked) over (partition by upload_id) > 1, row_id, null) as own_row
    from stg_transects
)
select
    place_id, date, is_month, site, transect,
    sum(marked + unmarked)::bigint as seen,
    sum(marked)::bigint as resighted
from named
group by place_id, date, is_month, site, transect, own_row
