-- The building file as it was uploaded, comments and all. NULL if it came as JSON.
ALTER TABLE building_revisions ADD source text;

-- In users and tokens, NULL buildings stands for all of them.
CREATE TABLE users (
    name text COLLATE "C" PRIMARY KEY,
    role text NOT NULL,
    buildings text[],
    password_hash text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now()
);

-- `fdsn_hash` is what HTTP digest authentication needs. It opens the FDSN services and nothing else.
CREATE TABLE tokens (
    name text COLLATE "C" PRIMARY KEY,
    role text NOT NULL,
    buildings text[],
    digest bytea NOT NULL UNIQUE,
    fdsn_hash text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    expires_at timestamptz,
    last_used_at timestamptz
);

-- A session has the present rights of its user or token. With neither, TIREK_ADMIN_TOKEN opened it.
CREATE TABLE sessions (
    digest bytea PRIMARY KEY,
    user_name text COLLATE "C" REFERENCES users ON DELETE CASCADE,
    token_name text COLLATE "C" REFERENCES tokens ON DELETE CASCADE,
    expires_at timestamptz NOT NULL
);

-- `subject` is a digest of the name or token that was tried.
CREATE UNLOGGED TABLE failed_attempts (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    kind text NOT NULL,
    address text NOT NULL,
    subject bytea NOT NULL,
    at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ON failed_attempts (address);
CREATE INDEX ON failed_attempts (subject);
CREATE INDEX ON failed_attempts (at);

-- A station has a building. A reader of alerts has none, and `reads` lists its buildings, or is NULL for all.
CREATE TABLE broker_accounts (
    username text COLLATE "C" PRIMARY KEY,
    name text NOT NULL,
    building text COLLATE "C" REFERENCES buildings,
    reads text[],
    bcrypt_hash text NOT NULL,
    mosquitto_hash text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ON broker_accounts (building);

CREATE TABLE audit (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at timestamptz NOT NULL DEFAULT now(),
    actor text NOT NULL,
    actor_kind text NOT NULL,
    address text,
    action text NOT NULL,
    path text NOT NULL,
    building text COLLATE "C",
    detail text NOT NULL
);
CREATE INDEX ON audit (building, id);

-- The embedded broker follows the accounts, and the feeds in the buildings' descriptions.
CREATE FUNCTION announce_broker_accounts() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_notify('tirek_broker_accounts', '');
    RETURN NULL;
END $$;
CREATE TRIGGER announce AFTER INSERT OR UPDATE OR DELETE ON broker_accounts
    EXECUTE FUNCTION announce_broker_accounts();
CREATE TRIGGER announce AFTER INSERT ON building_revisions EXECUTE FUNCTION announce_broker_accounts();

-- For the live stream. As triggers, these cover every writer and are sent only on a commit.
CREATE FUNCTION announce_update() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    about json;
BEGIN
    IF TG_ARGV[0] = 'alert' THEN
        about := json_build_array('alert', (SELECT building FROM alerts WHERE id = NEW.alert), NEW.alert);
    ELSIF TG_ARGV[0] = 'event' THEN
        about := json_build_array('event', NEW.building, NEW.id);
    ELSIF TG_ARGV[0] = 'identification' THEN
        about := json_build_array('identification', NEW.building, extract(epoch FROM NEW.window_start));
    ELSE
        about := json_build_array('condition', NEW.building, 0);
    END IF;
    PERFORM pg_notify('tirek_updates', about::text);
    RETURN NULL;
END $$;
CREATE TRIGGER announce AFTER INSERT ON alert_steps FOR EACH ROW EXECUTE FUNCTION announce_update('alert');
CREATE TRIGGER announce AFTER INSERT OR UPDATE OF assessments, withdrawn ON events
    FOR EACH ROW EXECUTE FUNCTION announce_update('event');
CREATE TRIGGER announce AFTER INSERT OR UPDATE OF document ON identifications
    FOR EACH ROW EXECUTE FUNCTION announce_update('identification');
CREATE TRIGGER announce AFTER UPDATE OF document ON conditions
    FOR EACH ROW WHEN (OLD.document::text <> NEW.document::text) EXECUTE FUNCTION announce_update('condition');
