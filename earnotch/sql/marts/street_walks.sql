-- One row per place, day and street survey of known length: the dogs past puppyhood seen on it.
-- Each tally has a length of its own, whereas rows of single dogs repeat their survey's.
with walks as (
    select
        place_id, date, route,
        sum(marked + unmarked + unknown)::bigint as dogs,
        round(if(bool_or(marked > 0 and unmarked > 0), sum(km), sum(distinct km)), 6) as km
    from stg_sightings
    where kind = 'surveys' and (assessed = 0 or marked + unmarked + pups + unknown > 0)
    group by place_id, date, route, survey_id, submission_id
)
select place_id, date, route, dogs, km from walks where km is not null
