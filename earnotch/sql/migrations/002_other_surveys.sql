-- Surveys that need no ear notches. In the first three, 1980-01-01 stands for no date.
create table captures (
    row_id bigint not null, upload_id integer not null, sheet varchar, "row" integer not null,
    place_id integer not null, date date not null, is_month boolean not null,
    record_id varchar, submission_id varchar,
    survey varchar, dog_id varchar,
    history varchar, count integer,                 -- a history, or with a dog_id alone one sighting
    occasion integer, seen integer, resighted integer, newly_marked integer, marked_before integer
);

create table blocks (
    row_id bigint not null, upload_id integer not null, sheet varchar, "row" integer not null,
    place_id integer not null, date date not null, is_month boolean not null,
    record_id varchar, submission_id varchar,
    survey varchar, stratum varchar, block varchar,
    dogs integer,                                   -- null for a block outside the sample
    total_blocks integer, people double, households double, street_km double, covariate double
);

create table households (
    row_id bigint not null, upload_id integer not null, sheet varchar, "row" integer not null,
    place_id integer not null, date date not null, is_month boolean not null,
    record_id varchar, submission_id varchar,
    survey varchar, stratum varchar, cluster varchar, household_id varchar, responded boolean not null,
    people integer, dogs integer, roaming integer, vaccinated integer, marked integer, barrier varchar, weight double
);

create table vaccinations (
    row_id bigint not null, upload_id integer not null, sheet varchar, "row" integer not null,
    place_id integer not null, date date not null, is_month boolean not null,
    record_id varchar, submission_id varchar,
    site varchar, count integer not null,
    marked integer not null,                        -- includes the next three
    confined integer, visiting integer not null, unowned integer not null
);

create table transects (
    row_id bigint not null, upload_id integer not null, sheet varchar, "row" integer not null,
    place_id integer not null, date date not null, is_month boolean not null,
    record_id varchar, submission_id varchar,
    site varchar, transect varchar, marked integer not null, unmarked integer not null
);
