-- One row per place, day and sort of dog: what the clinics did. With is_month, the day stands for its month.
with records as (
    select
        place_id, date, is_month, sex, age, outcome, is_pregnant, dogs,
        if(row_id in (select row_id from repeat_visits), 'recaptured', procedure) as procedure
    from stg_releases
)
select
    place_id, date, is_month,
    sex::enum('female', 'male') as sex,
    age::enum('pup', 'young', 'adult') as age,
    procedure::enum('sterilised', 'vaccinated', 'recaptured') as procedure,
    outcome::enum('released', 'died', 'euthanised', 'adopted', 'held') as outcome,
    is_pregnant,
    outcome = 'released' and procedure != 'recaptured' as is_new_mark,
    sum(dogs)::integer as dogs
from records
group by place_id, date, is_month, sex, age, procedure, outcome, is_pregnant
