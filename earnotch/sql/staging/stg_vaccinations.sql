-- One row per vaccination record that counts.
select * rename (count as vaccinated)
from vaccinations
semi join stg_uploads using (upload_id)
anti join superseded_rows using (row_id)
