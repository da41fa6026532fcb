-- One row per block record, with the latest file that holds it, which names a survey that has no date.
select stg_blocks.*, uploads.file
from stg_blocks
left join latest_repeats using (row_id)
join uploads on uploads.upload_id = coalesce(latest_repeats.upload_id, stg_blocks.upload_id)
