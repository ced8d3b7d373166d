-- Which device opened a lesson, and from where. Segments leave no row.
CREATE TABLE lesson_starts (
    id         {{.Serial}},
    user_id    TEXT NOT NULL REFERENCES users,
    device_id  TEXT NOT NULL,
    address    TEXT NOT NULL,
    created_at {{.Time}} NOT NULL
);
CREATE INDEX lesson_starts_user ON lesson_starts (user_id, created_at);

CREATE TABLE offences (
    id           TEXT PRIMARY KEY,
    user_id      TEXT NOT NULL REFERENCES users,
    signal       TEXT NOT NULL,
    evidence     TEXT NOT NULL,
    step         INTEGER NOT NULL,
    created_at   {{.Time}} NOT NULL,
    dismissed_at {{.Time}},
    dismissed_by TEXT NOT NULL
);
CREATE INDEX offences_user ON offences (user_id);
CREATE INDEX offences_created ON offences (created_at);
{{.Permanent "offences"}}

-- What is worth an admin's glance and costs the learner nothing.
CREATE TABLE risk_notes (
    user_id    TEXT NOT NULL REFERENCES users,
    signal     TEXT NOT NULL,
    day        TEXT NOT NULL,
    evidence   TEXT NOT NULL,
    created_at {{.Time}} NOT NULL,
    PRIMARY KEY (user_id, signal, day)
);
CREATE INDEX risk_notes_created ON risk_notes (created_at);

CREATE TABLE alerts (
    id         {{.Serial}},
    user_id    TEXT NOT NULL REFERENCES users,
    kind       TEXT NOT NULL,
    signal     TEXT NOT NULL,
    evidence   TEXT NOT NULL,
    offence_id TEXT NOT NULL,
    repeats    INTEGER NOT NULL,
    created_at {{.Time}} NOT NULL,
    handled_at {{.Time}},
    handled_by TEXT NOT NULL,
    action     TEXT NOT NULL
);
CREATE INDEX alerts_user ON alerts (user_id, id);
CREATE INDEX alerts_open ON alerts (id) WHERE handled_at IS NULL;
{{.Permanent "alerts"}}

-- user_id is empty when the sender's Telegram is linked to no account.
CREATE TABLE appeals (
    id          {{.Serial}},
    telegram_id BIGINT NOT NULL,
    user_id     TEXT NOT NULL,
    sender      TEXT NOT NULL,
    text        TEXT NOT NULL,
    created_at  {{.Time}} NOT NULL,
    answered_at {{.Time}},
    answered_by TEXT NOT NULL,
    ruling      TEXT NOT NULL,
    answer      TEXT NOT NULL
);
CREATE UNIQUE INDEX appeals_open ON appeals (telegram_id) WHERE answered_at IS NULL AND telegram_id <> 0;
CREATE INDEX appeals_sender ON appeals (telegram_id, created_at);
CREATE INDEX appeals_user ON appeals (user_id);
{{.Permanent "appeals"}}

-- Events that leave no row of their own, such as 401 answers.
CREATE TABLE daily_tallies (
    name  TEXT NOT NULL,
    day   TEXT NOT NULL,
    total BIGINT NOT NULL,
    PRIMARY KEY (name, day)
);
