-- The ledger. It mirrors archive/journal.json and adds what reading and the re-upload rules made of each entry.
create table uploads (
    upload_id integer not null,
    kind varchar not null,
    file varchar not null,
    sha256 varchar not null,
    size_bytes bigint not null,
    received_at varchar not null,
    standing varchar not null,      -- current, retracted or abandoned
    is_snapshot boolean not null,
    status varchar not null,        -- loaded, copy or refused
    copy_of integer,
    was_loaded boolean not null,    -- under these or earlier settings, for all that is known
    reading varchar not null,       -- digest of the settings that it was read with
    depends_on varchar not null,    -- JSON: what in the file those settings bear on
    rows_kept bigint not null default 0,
    rows_set_aside bigint not null default 0,
    records bigint not null default 0,
    first_date date,
    last_date date,
    has_record_ids boolean not null default false,
    superseded_by integer,
    is_settled boolean not null default false
);

-- A zone, or with an empty zone_key a city's records that have none. Keys ignore case, spacing and punctuation.
create table places (place_id integer not null, city_key varchar not null, zone_key varchar not null);

create table upload_places (
    upload_id integer not null,
    place_id integer not null,
    city varchar not null,
    zone varchar,
    sheet varchar,
    first_row integer not null,
    records bigint not null
);

create table upload_problems (
    upload_id integer,              -- null for files that never became uploads
    stage varchar not null,         -- inbox, reading or overlap
    file varchar, "row" bigint, "column" varchar, value varchar, severity varchar, message varchar,
    sheet varchar, city varchar, zone varchar, month varchar, "check" varchar, last_month varchar
);

create table rejected_submissions (upload_id integer not null, submission_id varchar not null);

-- Stored rows that do not count: each repeats an original, or (with no original) was replaced.
create table superseded_rows (row_id bigint not null, by_upload integer not null, original bigint);

-- In every table of records, row_id is upload_id * 2^32 plus the record's position in the upload,
-- and "row" is its row on its sheet.
create table releases (
    row_id bigint not null, upload_id integer not null, sheet varchar, "row" integer not null,
    place_id integer not null, date date not null, is_month boolean not null,
    record_id varchar, submission_id varchar,
    count integer not null, dog_id varchar, clinic varchar, caught_on date, sex varchar, age varchar,
    procedure varchar not null, outcome varchar not null, pregnant boolean, caught integer
);

create table counters (
    row_id bigint not null, upload_id integer not null, sheet varchar, "row" integer not null,
    place_id integer not null, date date not null, is_month boolean not null,
    record_id varchar, submission_id varchar,
    team varchar,
    marked integer not null, unmarked integer not null,     -- totals, which include the next five
    marked_female integer not null, marked_male integer not null,
    unmarked_female integer not null, unmarked_male integer not null, lactating integer not null,
    pups integer not null, unknown integer not null,
    young integer,                  -- null where age was not recorded
    body_condition varchar, skin_condition boolean,
    assessed integer not null       -- the dogs to which the two conditions apply
);

create table surveys (
    row_id bigint not null, upload_id integer not null, sheet varchar, "row" integer not null,
    place_id integer not null, date date not null, is_month boolean not null,
    record_id varchar, submission_id varchar,
    route varchar, survey_id varchar, km double,
    marked integer not null, unmarked integer not null,
    marked_female integer not null, marked_male integer not null,
    unmarked_female integer not null, unmarked_male integer not null, lactating integer not null,
    pups integer not null, unknown integer not null,
    young integer,
    body_condition varchar, skin_condition boolean,
    assessed integer not null
);

create table health (
    row_id bigint not null, upload_id integer not null, sheet varchar, "row" integer not null,
    place_id integer not null, date date not null, is_month boolean not null,
    record_id varchar, submission_id varchar,
    bites integer, human_rabies integer, dog_rabies integer
);

create type sexes as enum ('female', 'male');
create type ages as enum ('pup', 'young', 'adult');
create type procedures as enum ('sterilised', 'vaccinated', 'recaptured');
create type outcomes as enum ('released', 'died', 'euthanised', 'adopted', 'held');
