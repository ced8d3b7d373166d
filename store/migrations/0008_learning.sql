-- One row for everyone who has played a lesson, which makes it the list of
-- candidates when a leak is traced.
CREATE TABLE watchings (
    user_id      TEXT NOT NULL REFERENCES users,
    lesson_id    TEXT NOT NULL REFERENCES lessons,
    position     DOUBLE PRECISION NOT NULL,
    seen         {{.Bytes}},
    seen_seconds INTEGER NOT NULL,
    created_at   {{.Time}} NOT NULL,
    saved_at     {{.Time}} NOT NULL,
    completed_at {{.Time}},
    PRIMARY KEY (user_id, lesson_id)
);
CREATE INDEX watchings_lesson ON watchings (lesson_id);
{{.Permanent "watchings"}}

CREATE TABLE study_days (
    user_id TEXT NOT NULL REFERENCES users,
    day     TEXT NOT NULL,
    seconds INTEGER NOT NULL,
    PRIMARY KEY (user_id, day)
);

CREATE TABLE comments (
    id         TEXT PRIMARY KEY,
    ordinal    INTEGER NOT NULL,
    lesson_id  TEXT NOT NULL REFERENCES lessons,
    user_id    TEXT NOT NULL REFERENCES users,
    parent_id  TEXT REFERENCES comments,
    text       TEXT NOT NULL,
    by_staff   BOOLEAN NOT NULL,
    created_at {{.Time}} NOT NULL,
    hidden_at  {{.Time}},
    hidden_by  TEXT NOT NULL,
    UNIQUE (lesson_id, ordinal)
);
CREATE INDEX comments_parent ON comments (parent_id);
CREATE INDEX comments_user ON comments (user_id);
CREATE INDEX comments_created ON comments (created_at);
{{.Permanent "comments"}}

-- Likes of lessons and comments, and favourite lessons.
CREATE TABLE reactions (
    subject_id TEXT NOT NULL,
    kind       TEXT NOT NULL,
    user_id    TEXT NOT NULL REFERENCES users,
    created_at {{.Time}} NOT NULL,
    PRIMARY KEY (subject_id, kind, user_id)
);
CREATE INDEX reactions_user ON reactions (user_id, kind);
