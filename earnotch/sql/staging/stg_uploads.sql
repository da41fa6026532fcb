-- One row per upload whose records can count.
select
    upload_id, kind, file, sha256, is_snapshot, rows_kept, first_date, last_date, has_record_ids,
    superseded_by, is_settled
from uploads
where status = 'loaded' and standing = 'current'
