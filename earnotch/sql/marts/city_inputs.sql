-- One row per city and upload whose records can count in it.
select distinct place_names.city, upload_id, uploads.file, sha256, rows_kept, rows_set_aside
from uploads
semi join stg_uploads using (upload_id)
join upload_places using (upload_id)
join place_names using (place_id)
order by place_names.city, upload_id
