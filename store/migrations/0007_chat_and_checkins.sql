-- A learner's chat in the shop, with the assistant or the staff.
CREATE TABLE chat_messages (
    id         {{.Serial}},
    user_id    TEXT NOT NULL REFERENCES users,
    role       TEXT NOT NULL,
    text       TEXT NOT NULL,
    created_at {{.Time}} NOT NULL
);
CREATE INDEX chat_messages_user ON chat_messages (user_id, id);
{{.Permanent "chat_messages"}}

-- A day has a further row for each change of its mood or note; the last one stands.
CREATE TABLE checkins (
    id         {{.Serial}},
    user_id    TEXT NOT NULL REFERENCES users,
    day        TEXT NOT NULL,
    mood       TEXT NOT NULL,
    note       TEXT NOT NULL,
    created_at {{.Time}} NOT NULL
);
CREATE INDEX checkins_user ON checkins (user_id, day);
{{.Permanent "checkins"}}

CREATE TABLE checkin_reminders (
    user_id     TEXT PRIMARY KEY REFERENCES users,
    enabled     BOOLEAN NOT NULL,
    reminded_on TEXT NOT NULL
);
