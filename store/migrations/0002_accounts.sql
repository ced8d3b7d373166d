CREATE TABLE users (
    id                  TEXT PRIMARY KEY,
    person_id           TEXT NOT NULL,
    handle              TEXT NOT NULL,
    provider            TEXT NOT NULL,
    first_name          TEXT NOT NULL,
    last_name           TEXT NOT NULL,
    name_typed          BOOLEAN NOT NULL,
    phone               TEXT NOT NULL,
    phone_verified      BOOLEAN NOT NULL,
    email               TEXT NOT NULL,
    email_verified      BOOLEAN NOT NULL,
    address             TEXT NOT NULL,
    language            TEXT NOT NULL,
    currency            TEXT NOT NULL,
    password_hash       TEXT NOT NULL,
    telegram_id         BIGINT NOT NULL,
    telegram_username   TEXT NOT NULL,
    google_id           TEXT NOT NULL,
    search              TEXT NOT NULL,
    epoch               INTEGER NOT NULL,
    trusted             BOOLEAN NOT NULL,
    banned              BOOLEAN NOT NULL,
    blocked_until       {{.Time}},
    block_reason        TEXT NOT NULL,
    evidence_since      {{.Time}},
    flagged             BOOLEAN NOT NULL,
    recreation_count    INTEGER NOT NULL,
    first_registered_at {{.Time}} NOT NULL,
    created_at          {{.Time}} NOT NULL,
    last_seen_at        {{.Time}} NOT NULL,
    deleted_at          {{.Time}},
    closed_at           {{.Time}}
);
CREATE UNIQUE INDEX users_phone ON users (phone) WHERE phone <> '';
CREATE UNIQUE INDEX users_email ON users (email) WHERE email <> '';
CREATE UNIQUE INDEX users_telegram ON users (telegram_id) WHERE telegram_id <> 0;
CREATE UNIQUE INDEX users_google ON users (google_id) WHERE google_id <> '';
CREATE INDEX users_telegram_username ON users (LOWER(telegram_username));
CREATE INDEX users_person ON users (person_id);
CREATE INDEX users_created ON users (created_at);
{{.Permanent "users"}}

CREATE TABLE field_changes (
    id         {{.Serial}},
    user_id    TEXT NOT NULL REFERENCES users,
    field      TEXT NOT NULL,
    old_value  TEXT NOT NULL,
    new_value  TEXT NOT NULL,
    actor      TEXT NOT NULL,
    address    TEXT NOT NULL,
    reason     TEXT NOT NULL,
    created_at {{.Time}} NOT NULL
);
CREATE INDEX field_changes_user ON field_changes (user_id, id);
{{.Permanent "field_changes"}}

CREATE TABLE audit_entries (
    id         {{.Serial}},
    user_id    TEXT NOT NULL,
    action     TEXT NOT NULL,
    detail     TEXT NOT NULL,
    actor      TEXT NOT NULL,
    address    TEXT NOT NULL,
    reason     TEXT NOT NULL,
    created_at {{.Time}} NOT NULL
);
CREATE INDEX audit_entries_user ON audit_entries (user_id, id);
CREATE INDEX audit_entries_action ON audit_entries (action, created_at);
{{.Permanent "audit_entries"}}

-- Keyed hashes of the Telegram ids, phones, e-mails and Google ids that an
-- account has left behind, by which its owner is recognised on a new one.
CREATE TABLE identity_marks (
    hash    TEXT NOT NULL,
    user_id TEXT NOT NULL REFERENCES users,
    PRIMARY KEY (hash, user_id)
);
CREATE INDEX identity_marks_user ON identity_marks (user_id);

CREATE TABLE deletions (
    id         {{.Serial}},
    user_id    TEXT NOT NULL REFERENCES users,
    reason     TEXT NOT NULL,
    address    TEXT NOT NULL,
    tier       INTEGER NOT NULL,
    usage      TEXT NOT NULL,
    created_at {{.Time}} NOT NULL
);
CREATE INDEX deletions_user ON deletions (user_id);
{{.Permanent "deletions"}}

CREATE TABLE usages (
    person_id TEXT NOT NULL,
    meter     TEXT NOT NULL,
    period    TEXT NOT NULL,
    used      BIGINT NOT NULL,
    PRIMARY KEY (person_id, meter, period)
);

CREATE TABLE challenges (
    id         TEXT PRIMARY KEY,
    purpose    TEXT NOT NULL,
    subject    TEXT NOT NULL,
    client_key TEXT NOT NULL,
    code_hash  TEXT NOT NULL,
    sealed     TEXT NOT NULL,
    expires_at {{.Time}} NOT NULL
);
CREATE INDEX challenges_subject ON challenges (purpose, subject);

CREATE TABLE reset_attempts (
    id         {{.Serial}},
    user_id    TEXT NOT NULL,
    outcome    TEXT NOT NULL,
    address    TEXT NOT NULL,
    device     TEXT NOT NULL,
    created_at {{.Time}} NOT NULL
);
CREATE INDEX reset_attempts_user ON reset_attempts (user_id, id);
{{.Permanent "reset_attempts"}}
