-- One row per transect record that counts.
select
    row_id, upload_id, place_id, date, is_month, site, transect, marked, unmarked
from transects
semi join stg_uploads using (upload_id)
anti join superseded_rows using (row_id)
