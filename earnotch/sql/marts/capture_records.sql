-- One row per capture history, sighting or tally, with the latest file that holds it, which names a survey that has no date.
select stg_captures.*, uploads.file
from stg_captures
left join latest_repeats using (row_id)
join uploads on uploads.upload_id = coalesce(latest_repeats.upload_id, stg_captures.upload_id)
