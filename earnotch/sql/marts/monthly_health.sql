-- One row per place and month: bites and rabies cases. A count that nobody reported stays null.
select
    place_id, date_trunc('month', date)::date as date,
    sum(bites)::bigint as bites,
    sum(human_rabies)::bigint as human_rabies,
    sum(dog_rabies)::bigint as dog_rabies
from stg_health
group by place_id, date_trunc('month', date)
