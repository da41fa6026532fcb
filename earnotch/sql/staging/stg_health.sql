-- One row per health record that counts.
select row_id, upload_id, sheet, "row", place_id, date, is_month, bites, human_rabies, dog_rabies
from health
semi join stg_uploads using (upload_id)
anti join superseded_rows using (row_id)
