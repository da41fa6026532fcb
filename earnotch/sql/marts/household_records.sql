-- One row per household approached, with the latest file that holds it, which names a survey that has no date.
select stg_households.*, uploads.file
from stg_households
left join latest_repeats using (row_id)
join uploads on uploads.upload_id = coalesce(latest_repeats.upload_id, stg_households.upload_id)
