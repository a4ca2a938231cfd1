-- `reanalysis` marks work that a person asked for and no new data caused. It raises no alert.
ALTER TABLE windows ADD reanalysis boolean NOT NULL DEFAULT false;
ALTER TABLE stirs ADD reanalysis boolean NOT NULL DEFAULT false;
ALTER TABLE events ADD reanalysis boolean NOT NULL DEFAULT false;
-- What `changes` was after the last change that no reanalysis made.
ALTER TABLE conditions ADD last_news bigint NOT NULL DEFAULT 0;
UPDATE conditions SET last_news = changes;

-- `pruned`: retention has deleted the window's waveforms, and none have come since.
-- `former_coverage` is what the window held before it was first pruned.
ALTER TABLE windows ADD pruned boolean NOT NULL DEFAULT false, ADD former_coverage double precision;
CREATE INDEX ON windows (start_time) WHERE NOT pruned;

-- Without its one row, waveforms are kept for good.
CREATE TABLE retention (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    waveform_days integer NOT NULL,
    paused_until timestamptz
);
