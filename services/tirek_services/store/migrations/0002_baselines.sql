-- The newest row of a building is in force. Without end_time the period is the first usable windows.
CREATE TABLE baselines (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    building text COLLATE "C" NOT NULL REFERENCES buildings,
    chosen_at timestamptz NOT NULL DEFAULT now(),
    start_time timestamptz,
    end_time timestamptz,
    note text NOT NULL DEFAULT '',
    learned json
);
CREATE INDEX ON baselines (building, id);
INSERT INTO baselines (building) SELECT id FROM buildings;

-- A week of windows a row, derived from the identifications. `times` holds the starts and then the ends as
-- little-endian float64 seconds; `figures` holds float32 columns, one after another in the order of `names`.
CREATE TABLE readings (
    building text COLLATE "C" NOT NULL REFERENCES buildings,
    week integer NOT NULL,
    names text NOT NULL,
    times bytea NOT NULL,
    figures bytea NOT NULL,
    PRIMARY KEY (building, week)
);
ALTER TABLE readings ALTER times SET STORAGE EXTERNAL, ALTER figures SET STORAGE EXTERNAL;

-- Results that the readings lack. Without a key, so that saving a result never waits for an assessment.
CREATE TABLE changed_windows (
    building text COLLATE "C" NOT NULL,
    window_start timestamptz NOT NULL
);
CREATE INDEX ON changed_windows (building);

ALTER TABLE identifications ADD has_modes boolean NOT NULL DEFAULT true;

-- `memory` is what one assessment leaves for the next. Setting it to NULL has everything derived afresh.
ALTER TABLE conditions DROP trends, ADD memory json;
UPDATE conditions SET changes = changes + 1;
