-- One row per place, day and site: dogs vaccinated, and those of them that were marked and live in the area.
select
    place_id, date, is_month, site,
    sum(vaccinated)::bigint as vaccinated,
    sum(marked - visiting)::bigint as marked,
    sum(confined)::bigint as confined,      -- null where confinement was not recorded
    sum(unowned)::bigint as unowned
from stg_vaccinations
group by place_id, date, is_month, site
