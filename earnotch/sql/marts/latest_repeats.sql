-- One row per record that later uploads repeat: the last of them.
select original as row_id, max(by_upload) as upload_id
from superseded_rows
where original is not null
group by original
