-- One row per place and month: dogs taken off the streets for good.
-- `examined` are those whose ears were noted. `may_be_adopted` are marked dogs that the register may list as adopted.
select
    place_id, date_trunc('month', date)::date as date,
    sum(count)::bigint as dogs,
    coalesce(sum(count) filter (marked is not null), 0)::bigint as examined,
    coalesce(sum(marked), 0)::bigint as marked,
    coalesce(sum(coalesce(marked, count)) filter (coalesce(reason, 'adopted') = 'adopted'), 0)::bigint as may_be_adopted
from stg_removals
group by place_id, date_trunc('month', date)
