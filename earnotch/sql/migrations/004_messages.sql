-- A problem's ID and values, from which it is worded in its reader's language. Null where only its English was stored.
alter table upload_problems add column message_json varchar;
