CREATE TABLE modules (
    id         TEXT PRIMARY KEY,
    course_id  TEXT NOT NULL REFERENCES courses,
    title      TEXT NOT NULL,
    source     TEXT NOT NULL,
    position   INTEGER NOT NULL,
    removed_at {{.Time}}
);
CREATE INDEX modules_course ON modules (course_id, position);

CREATE TABLE videos (
    id         TEXT PRIMARY KEY,
    lesson_id  TEXT NOT NULL,
    key        {{.Bytes}} NOT NULL,
    mark_seed  {{.Bytes}},
    layout     TEXT NOT NULL,
    seconds    DOUBLE PRECISION NOT NULL,
    created_at {{.Time}} NOT NULL,
    retired_at {{.Time}}
);
CREATE INDEX videos_lesson ON videos (lesson_id);

CREATE TABLE lessons (
    id         TEXT PRIMARY KEY,
    course_id  TEXT NOT NULL REFERENCES courses,
    module_id  TEXT NOT NULL REFERENCES modules,
    video_id   TEXT REFERENCES videos,
    title      TEXT NOT NULL,
    notes      TEXT NOT NULL,
    source     TEXT NOT NULL,
    position   INTEGER NOT NULL,
    created_at {{.Time}} NOT NULL,
    removed_at {{.Time}}
);
CREATE INDEX lessons_course ON lessons (course_id, position);
CREATE UNIQUE INDEX lessons_source ON lessons (course_id, source) WHERE source <> '' AND removed_at IS NULL;

-- A video that is being made, or could not be. The row goes when the lesson has it.
CREATE TABLE encodings (
    id         TEXT PRIMARY KEY,
    lesson_id  TEXT NOT NULL REFERENCES lessons,
    purpose    TEXT NOT NULL,
    file_name  TEXT NOT NULL,
    key        {{.Bytes}} NOT NULL,
    mark_seed  {{.Bytes}} NOT NULL,
    state      TEXT NOT NULL,
    progress   DOUBLE PRECISION NOT NULL,
    reason     TEXT NOT NULL,
    created_at {{.Time}} NOT NULL,
    UNIQUE (lesson_id, purpose)
);

CREATE TABLE attachments (
    id         TEXT PRIMARY KEY,
    lesson_id  TEXT NOT NULL REFERENCES lessons,
    name       TEXT NOT NULL,
    size       BIGINT NOT NULL,
    created_at {{.Time}} NOT NULL
);
CREATE INDEX attachments_lesson ON attachments (lesson_id);

CREATE TABLE traces (
    id         TEXT PRIMARY KEY,
    lesson_id  TEXT NOT NULL REFERENCES lessons,
    file_name  TEXT NOT NULL,
    actor      TEXT NOT NULL,
    state      TEXT NOT NULL,
    progress   DOUBLE PRECISION NOT NULL,
    reason     TEXT NOT NULL,
    report     TEXT,
    created_at {{.Time}} NOT NULL
);
