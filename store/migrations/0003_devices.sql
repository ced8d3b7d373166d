-- The generation in a browser's cookie rises at each sign-in, so a copy goes stale.
CREATE TABLE browsers (
    key        TEXT PRIMARY KEY,
    generation INTEGER NOT NULL
);

CREATE TABLE devices (
    id           TEXT PRIMARY KEY,
    user_id      TEXT NOT NULL REFERENCES users,
    ordinal      INTEGER NOT NULL,
    client_key   TEXT NOT NULL,
    uses_cookie  BOOLEAN NOT NULL,
    name         TEXT NOT NULL,
    user_agent   TEXT NOT NULL,
    screen       TEXT NOT NULL,
    timezone     TEXT NOT NULL,
    platform     TEXT NOT NULL,
    fingerprint  TEXT NOT NULL,
    address      TEXT NOT NULL,
    network      TEXT NOT NULL,
    signed_out   BOOLEAN NOT NULL,
    blocked      BOOLEAN NOT NULL,
    created_at   {{.Time}} NOT NULL,
    verified_at  {{.Time}} NOT NULL,
    last_used_at {{.Time}} NOT NULL,
    removed_at   {{.Time}},
    removal      TEXT NOT NULL,
    UNIQUE (user_id, ordinal)
);
CREATE UNIQUE INDEX devices_current ON devices (user_id, client_key) WHERE removed_at IS NULL;
{{.Permanent "devices"}}

-- Every panel sign-in with correct credentials, admitted or not.
CREATE TABLE sign_ins (
    id          {{.Serial}},
    user_id     TEXT NOT NULL REFERENCES users,
    device_id   TEXT NOT NULL,
    method      TEXT NOT NULL,
    outcome     TEXT NOT NULL,
    client_key  TEXT NOT NULL,
    uses_cookie BOOLEAN NOT NULL,
    name        TEXT NOT NULL,
    user_agent  TEXT NOT NULL,
    screen      TEXT NOT NULL,
    timezone    TEXT NOT NULL,
    platform    TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    address     TEXT NOT NULL,
    network     TEXT NOT NULL,
    created_at  {{.Time}} NOT NULL
);
CREATE INDEX sign_ins_user ON sign_ins (user_id, created_at);
CREATE INDEX sign_ins_outcome ON sign_ins (outcome, created_at);
{{.Permanent "sign_ins"}}

CREATE TABLE sessions (
    id             TEXT PRIMARY KEY,
    user_id        TEXT NOT NULL REFERENCES users,
    ordinal        INTEGER NOT NULL,
    scope          TEXT NOT NULL,
    method         TEXT NOT NULL,
    device_id      TEXT NOT NULL,
    client_key     TEXT NOT NULL,
    address        TEXT NOT NULL,
    created_at     {{.Time}} NOT NULL,
    expires_at     {{.Time}} NOT NULL,
    last_active_at {{.Time}} NOT NULL,
    stepped_up_at  {{.Time}},
    ended_at       {{.Time}},
    end_reason     TEXT NOT NULL,
    UNIQUE (user_id, ordinal)
);
CREATE INDEX sessions_live ON sessions (user_id) WHERE ended_at IS NULL;
CREATE INDEX sessions_ended ON sessions (end_reason, ended_at);

CREATE TABLE refresh_tokens (
    hash       TEXT PRIMARY KEY,
    session_id TEXT NOT NULL REFERENCES sessions,
    used_at    {{.Time}},
    expires_at {{.Time}} NOT NULL
);
CREATE INDEX refresh_tokens_expiry ON refresh_tokens (expires_at);
