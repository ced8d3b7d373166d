CREATE TABLE modules (
    id         TEXT PRIMARY KEY,
    course_id  TEXT NOT NULL REFERENCES courses,
    title      TEXT NOT NULL,
    position   INTEGER NOT NULL,
    removed_at {{.Time}}
);
CREATE INDEX modules_course ON modules (course_id, position);

CREATE TABLE videos (
    id         TEXT PRIMARY KEY,
    key        {{.Bytes}} NOT NULL,
    mark_seed  {{.Bytes}},
    layout     TEXT NOT NULL,
    seconds    DOUBLE PRECISION NOT NULL,
    created_at {{.Time}} NOT NULL
);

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
