-- The event was assessed before the calm that follows it had been recorded.
ALTER TABLE events ADD awaits_calm boolean NOT NULL DEFAULT false;
CREATE INDEX ON events (id) WHERE awaits_calm;
