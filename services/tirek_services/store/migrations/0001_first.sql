CREATE TABLE buildings (
    id text COLLATE "C" PRIMARY KEY,
    revision integer NOT NULL
);

-- Documents are json, not jsonb, so that they come back exactly as they were written.
CREATE TABLE building_revisions (
    building text COLLATE "C" NOT NULL REFERENCES buildings,
    revision integer NOT NULL,
    description json NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (building, revision)
);

CREATE TABLE streams (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    building text COLLATE "C" NOT NULL REFERENCES buildings,
    channel text NOT NULL,
    last_sample timestamptz,
    -- Bounds how far before a span the start of a record that reaches into it can lie.
    longest_record interval NOT NULL DEFAULT '0',
    UNIQUE (building, channel)
);

-- One miniSEED record a row, as the station sent it.
CREATE TABLE waveforms (
    start_time timestamptz NOT NULL,
    end_time timestamptz NOT NULL,
    stream integer NOT NULL,
    checksum integer NOT NULL,
    record bytea NOT NULL,
    PRIMARY KEY (stream, start_time, checksum)
);

CREATE TABLE rejected_messages (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    digest bytea NOT NULL UNIQUE,
    received_at timestamptz NOT NULL DEFAULT now(),
    building text COLLATE "C",
    topic text NOT NULL,
    reason text NOT NULL,
    payload bytea NOT NULL
);
CREATE INDEX ON rejected_messages (building, id);

-- `arrivals` counts batches, so an analysis can tell whether more data came while it ran.
CREATE TABLE windows (
    building text COLLATE "C" NOT NULL REFERENCES buildings,
    start_time timestamptz NOT NULL,
    end_time timestamptz NOT NULL,
    coverage double precision NOT NULL,
    last_arrival timestamptz NOT NULL DEFAULT now(),
    arrivals bigint NOT NULL DEFAULT 1,
    analyses integer NOT NULL DEFAULT 0,
    waiting boolean NOT NULL DEFAULT true,
    queued boolean NOT NULL DEFAULT false,
    failure text,
    PRIMARY KEY (building, start_time)
) WITH (fillfactor = 70);
CREATE INDEX ON windows (building) WHERE waiting;
CREATE INDEX ON windows (building) WHERE failure IS NOT NULL;

CREATE TABLE identifications (
    building text COLLATE "C" NOT NULL,
    window_start timestamptz NOT NULL,
    document json NOT NULL,
    plots json,
    PRIMARY KEY (building, window_start)
);

-- A condition needs assessing while `changes` is ahead of `assessed_changes`.
CREATE TABLE conditions (
    building text COLLATE "C" PRIMARY KEY REFERENCES buildings,
    document json NOT NULL,
    trends json NOT NULL,
    windows_analysed integer NOT NULL DEFAULT 0,
    changes bigint NOT NULL DEFAULT 0,
    assessed_changes bigint NOT NULL DEFAULT 0,
    queued boolean NOT NULL DEFAULT false
);

CREATE UNLOGGED TABLE heartbeats (
    process text PRIMARY KEY,
    taking_data boolean NOT NULL,
    beat_at timestamptz NOT NULL
);
