-- When a station was last heard, by the service's clock. An import does not count.
ALTER TABLE streams ADD last_heard timestamptz;
ALTER TABLE windows ADD imported boolean NOT NULL DEFAULT false;

-- Spans of new data that the trigger has yet to look at. Ingest only adds rows, so it never waits.
CREATE TABLE stirs (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    building text COLLATE "C" NOT NULL,
    start_time timestamptz NOT NULL,
    end_time timestamptz NOT NULL,
    imported boolean NOT NULL
);
CREATE INDEX ON stirs (building, start_time);

CREATE TABLE watches (
    building text COLLATE "C" PRIMARY KEY REFERENCES buildings,
    queued boolean NOT NULL DEFAULT false,
    shaking boolean NOT NULL DEFAULT false,
    rest_until timestamptz NOT NULL DEFAULT now()
);
INSERT INTO watches SELECT id FROM buildings;

-- The motion lasts from start_time to end_time; the record adds the time before and after it.
-- `earthquake` is the id of the first event of the group. An event is due while assess_at is set.
CREATE TABLE events (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    building text COLLATE "C" NOT NULL REFERENCES buildings,
    start_time timestamptz NOT NULL,
    end_time timestamptz NOT NULL,
    record_start timestamptz NOT NULL,
    record_end timestamptz NOT NULL,
    kind text NOT NULL,
    amplitude_m_s2 double precision NOT NULL,
    earthquake bigint,
    imported boolean NOT NULL,
    withdrawn boolean NOT NULL DEFAULT false,
    changes bigint NOT NULL DEFAULT 1,
    assess_at timestamptz,
    queued boolean NOT NULL DEFAULT false,
    assessments integer NOT NULL DEFAULT 0,
    failure text,
    summary json,
    document json,
    plots json
);
CREATE INDEX ON events (building, record_end);
CREATE INDEX ON events (start_time);
CREATE INDEX ON events (earthquake);
CREATE INDEX ON events (assess_at) WHERE assess_at IS NOT NULL;

CREATE TYPE severity AS ENUM ('info', 'warning', 'critical');

-- `subject` tells alerts of one kind apart: an event, a part of the building, a station or a channel.
CREATE TABLE alerts (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    building text COLLATE "C" REFERENCES buildings,
    kind text NOT NULL,
    subject text NOT NULL,
    event bigint REFERENCES events,
    severity severity NOT NULL,
    title text NOT NULL,
    message text NOT NULL,
    observed_at timestamptz NOT NULL,
    pages boolean NOT NULL,
    raised_at timestamptz NOT NULL DEFAULT now(),
    acknowledged boolean NOT NULL DEFAULT false,
    resolved boolean NOT NULL DEFAULT false
);
CREATE UNIQUE INDEX ON alerts (coalesce(building, ''), kind, subject) WHERE NOT resolved;
CREATE INDEX ON alerts (building, id);
CREATE INDEX ON alerts (event);

CREATE TABLE alert_steps (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    alert bigint NOT NULL REFERENCES alerts,
    taken_at timestamptz NOT NULL DEFAULT now(),
    action text NOT NULL,
    severity severity NOT NULL,
    title text NOT NULL,
    text text NOT NULL,
    actor text
);
CREATE INDEX ON alert_steps (alert, id);

-- The route with no URL is the MQTT topic.
CREATE TABLE alert_routes (
    name text COLLATE "C" PRIMARY KEY,
    url text,
    buildings text[],
    least_severity severity NOT NULL DEFAULT 'info',
    after_minutes double precision NOT NULL DEFAULT 0,
    language text NOT NULL DEFAULT 'en',
    queued boolean NOT NULL DEFAULT false
);
INSERT INTO alert_routes (name) VALUES ('mqtt');

-- The route is not a reference: the history of an alert outlives the routes it took.
CREATE TABLE deliveries (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    step bigint NOT NULL REFERENCES alert_steps,
    route text COLLATE "C" NOT NULL,
    state text NOT NULL DEFAULT 'waiting',
    due_at timestamptz NOT NULL,
    attempts integer NOT NULL DEFAULT 0,
    delivered_at timestamptz,
    failure text
);
CREATE INDEX ON deliveries (route, due_at) WHERE state = 'waiting';
CREATE INDEX ON deliveries (step);
