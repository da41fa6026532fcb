-- One row per clinic record of a dog that an earlier record had already released under the same ID in its city.
with visits as materialized (
    select row_id, upload_id, "row", place_id, city_key, dog_id, date, clinic, sex, procedure, outcome
    from stg_releases join places using (place_id)
    where dog_id is not null and hash(city_key, dog_id) in (select id_hash from repeated_ids)
),
first_releases as (
    select distinct on (city_key, dog_id) city_key, dog_id, row_id, place_id, date, clinic, sex, procedure
    from visits
    where outcome = 'released'
    order by city_key, dog_id, date, row_id
)
select
    visits.row_id, visits.upload_id, visits."row", visits.place_id, visits.dog_id, visits.date, visits.procedure,
    earliest.date as first_released_on,
    earliest.place_id as first_place_id,
    coalesce(visits.sex != earliest.sex, false) as is_other_sex,
    coalesce(visits.clinic != earliest.clinic, false) as is_other_clinic,
    visits.procedure = 'sterilised' and earliest.procedure = 'sterilised' as is_sterilised_again
from visits
join first_releases as earliest using (city_key, dog_id)
where visits.date > earliest.date
    or (visits.date = earliest.date and visits.row_id > earliest.row_id and visits.clinic is not distinct from earliest.clinic)
