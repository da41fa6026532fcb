-- One row per counter or survey record that counts. A month's total is dated the 15th.
with both_kinds as (
    select 'counters' as kind, * from counters
    union all by name
    select 'surveys' as kind, * from surveys
)
select *
    replace (if(is_month, date + 14, date) as date)
    rename (observer as counted_by, skin_condition as has_skin_condition)
from both_kinds
semi join stg_uploads using (upload_id)
anti join superseded_rows using (row_id)
