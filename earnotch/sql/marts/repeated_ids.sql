-- One row per hash of a city and a dog's ID that more than one clinic record bears.
-- Nearly every ID occurs once. Sorting hashes finds the rest in half the time of grouping them.
with hashes as (
    select hash(city_key, dog_id) as id_hash from stg_releases join places using (place_id) where dog_id is not null
),
repeats as (
    select id_hash from hashes qualify id_hash = lag(id_hash) over (order by id_hash)
)
select distinct id_hash from repeats
