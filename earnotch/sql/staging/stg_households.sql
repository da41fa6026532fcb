-- One row per household approached that counts.
select
    row_id, upload_id, place_id, date, survey, stratum, cluster,
    people, dogs, roaming, vaccinated, marked, barrier, weight
from households
semi join stg_uploads using (upload_id)
anti join superseded_rows using (row_id)
