-- One row per vaccination record that counts.
select
    row_id, upload_id, place_id, date, is_month, site, count as vaccinated, marked, confined, visiting, unowned
from vaccinations
semi join stg_uploads using (upload_id)
anti join superseded_rows using (row_id)
