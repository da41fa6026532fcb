-- One row per clinic record that counts, with repeat visits as recaptures. With is_month, the day stands for its month.
with revisits as (
    select row_id, is_other_sex or is_sterilised_again as is_reused_tag from repeat_visits
),
records as (
    select
        place_id, date, is_month, sex, age, outcome, is_pregnant, dogs, is_reused_tag,
        is_reused_tag is not null or procedure = 'recaptured' as is_recapture,
        procedure = 'vaccinated' as is_vaccination
    from stg_releases
    left join revisits using (row_id)
)
-- Choosing among constants is four times quicker than casting each row's text to an enum.
select
    place_id, date, is_month,
    case sex when 'female' then 'female'::sexes when 'male' then 'male'::sexes end as sex,
    case age when 'adult' then 'adult'::ages when 'young' then 'young'::ages when 'pup' then 'pup'::ages end as age,
    case
        when is_recapture then 'recaptured'::procedures
        when is_vaccination then 'vaccinated'::procedures
        else 'sterilised'::procedures
    end as procedure,
    case when outcome = 'released' then 'released'::outcomes else outcome::outcomes end as outcome,
    is_pregnant,
    outcome = 'released' and not is_recapture as is_new_mark,
    dogs,
    coalesce(is_reused_tag, false)::tinyint as reused_tags
from records
