-- Into how many shares a broker's messages are divided. Each row has sessions on that broker, so a second
-- row means that a handover is unfinished. The usual, only broker has the empty name.
CREATE TABLE splits (
    broker text COLLATE "C" NOT NULL,
    shares integer NOT NULL,
    in_force boolean NOT NULL DEFAULT false,
    PRIMARY KEY (broker, shares)
);

-- `backend` is the connection that brought the beat. It ends at once when the process is killed.
-- `since` is when that connection began to report the present state.
ALTER TABLE heartbeats ADD trouble text, ADD backend integer, ADD since timestamptz NOT NULL DEFAULT now();
