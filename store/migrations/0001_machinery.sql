{{if .Postgres}}
CREATE FUNCTION refuse_delete() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION 'rows of % are never deleted', TG_TABLE_NAME;
END $$;
{{end}}

-- Texts and facts that belong to the school as a whole.
CREATE TABLE properties (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

-- Which process does a job that only one may do.
CREATE TABLE leases (
    name       TEXT PRIMARY KEY,
    holder     TEXT NOT NULL,
    expires_at {{.Time}} NOT NULL
);

-- Things that work once: tokens, Telegram's signed payloads, cron slots.
CREATE TABLE claims (
    key        TEXT PRIMARY KEY,
    holder     TEXT NOT NULL,
    expires_at {{.Time}} NOT NULL
);
CREATE INDEX claims_expiry ON claims (expires_at);

CREATE TABLE attempt_counters (
    key           TEXT PRIMARY KEY,
    recent        TEXT NOT NULL,
    blocked_until {{.Time}},
    expires_at    {{.Time}} NOT NULL
);

CREATE TABLE chats (
    id          BIGINT PRIMARY KEY,
    language    TEXT NOT NULL DEFAULT '',
    unreachable BOOLEAN NOT NULL DEFAULT FALSE
);

CREATE TABLE outgoing_messages (
    id         {{.Serial}},
    chat_id    BIGINT NOT NULL,
    urgent     BOOLEAN NOT NULL,
    sealed     TEXT NOT NULL,
    expires_at {{.Time}},
    created_at {{.Time}} NOT NULL
);
CREATE INDEX outgoing_messages_order ON outgoing_messages (urgent DESC, id);
CREATE INDEX outgoing_messages_chat ON outgoing_messages (chat_id);

CREATE TABLE sent_messages (
    chat_id    BIGINT NOT NULL,
    message_id BIGINT NOT NULL,
    tag        TEXT NOT NULL,
    created_at {{.Time}} NOT NULL,
    PRIMARY KEY (chat_id, message_id)
);
CREATE INDEX sent_messages_tag ON sent_messages (tag);

CREATE TABLE failed_updates (
    id         BIGINT PRIMARY KEY,
    failures   INTEGER NOT NULL,
    sealed     TEXT NOT NULL,
    created_at {{.Time}} NOT NULL
);
