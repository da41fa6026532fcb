-- One row per place, day and sort of dog: what the clinics did. With is_month, the day stands for its month.
with revisits as (
    select row_id, is_other_sex or is_sterilised_again as is_reused_tag from repeat_visits
),
records as (
    select
        place_id, date, is_month, sex, age, outcome, is_pregnant, dogs,
        if(is_reused_tag is null, procedure, 'recaptured') as procedure, is_reused_tag
    from stg_releases
    left join revisits using (row_id)
)
select
    place_id, date, is_month,
    sex::enum('female', 'male') as sex,
    age::enum('pup', 'young', 'adult') as age,
    procedure::enum('sterilised', 'vaccinated', 'recaptured') as procedure,
    outcome::enum('released', 'died', 'euthanised', 'adopted', 'held') as outcome,
    is_pregnant,
    outcome = 'released' and procedure != 'recaptured' as is_new_mark,
    sum(dogs)::integer as dogs,
    count(*) filter (is_reused_tag)::integer as reused_tags
from records
group by place_id, date, is_month, sex, age, procedure, outcome, is_pregnant
