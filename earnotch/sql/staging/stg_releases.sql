-- One row per clinic record that counts.
select * replace (upper(dog_id) as dog_id) rename (count as dogs, pregnant as is_pregnant)
from releases
semi join stg_uploads using (upload_id)
anti join superseded_rows using (row_id)
