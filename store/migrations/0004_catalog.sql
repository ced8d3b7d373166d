CREATE TABLE courses (
    id          TEXT PRIMARY KEY,
    slug        TEXT NOT NULL UNIQUE,
    title       TEXT NOT NULL,
    description TEXT NOT NULL,
    features    TEXT NOT NULL,
    cover       TEXT NOT NULL,
    price_stars BIGINT NOT NULL CHECK (price_stars >= 0),
    price_tiyin BIGINT NOT NULL CHECK (price_tiyin >= 0),
    days        INTEGER NOT NULL CHECK (days >= 0),
    status      TEXT NOT NULL,
    traced      BOOLEAN NOT NULL,
    position    INTEGER NOT NULL,
    created_at  {{.Time}} NOT NULL
);

CREATE TABLE plans (
    id          TEXT PRIMARY KEY,
    slug        TEXT NOT NULL UNIQUE,
    title       TEXT NOT NULL,
    description TEXT NOT NULL,
    tier        INTEGER NOT NULL,
    all_courses BOOLEAN NOT NULL,
    price_stars BIGINT NOT NULL CHECK (price_stars >= 0),
    price_tiyin BIGINT NOT NULL CHECK (price_tiyin >= 0),
    days        INTEGER NOT NULL CHECK (days > 0),
    recurring   BOOLEAN NOT NULL,
    status      TEXT NOT NULL,
    position    INTEGER NOT NULL,
    created_at  {{.Time}} NOT NULL
);

CREATE TABLE plan_courses (
    plan_id   TEXT NOT NULL REFERENCES plans,
    course_id TEXT NOT NULL REFERENCES courses,
    PRIMARY KEY (plan_id, course_id)
);

-- One row for each thing that gave access: a charge, an admin, an import.
CREATE TABLE grants (
    id         TEXT PRIMARY KEY,
    user_id    TEXT NOT NULL REFERENCES users,
    course_id  TEXT REFERENCES courses,
    plan_id    TEXT REFERENCES plans,
    tier       INTEGER NOT NULL,
    source     TEXT NOT NULL,
    reference  TEXT NOT NULL UNIQUE,
    starts_at  {{.Time}} NOT NULL,
    ends_at    {{.Time}},
    revoked_at {{.Time}},
    created_at {{.Time}} NOT NULL,
    CHECK ((course_id IS NULL) <> (plan_id IS NULL))
);
CREATE INDEX grants_user ON grants (user_id);
CREATE INDEX grants_ending ON grants (ends_at) WHERE ends_at IS NOT NULL;
{{.Permanent "grants"}}

-- Access that waits until someone proves a phone or an e-mail to be theirs.
CREATE TABLE waiting_grants (
    id         TEXT PRIMARY KEY,
    contact    TEXT NOT NULL,
    name       TEXT NOT NULL,
    course_id  TEXT REFERENCES courses,
    plan_id    TEXT REFERENCES plans,
    days       INTEGER NOT NULL,
    source     TEXT NOT NULL,
    actor      TEXT NOT NULL,
    created_at {{.Time}} NOT NULL,
    settled_at {{.Time}}
);
CREATE UNIQUE INDEX waiting_grants_open ON waiting_grants (contact, COALESCE(course_id, plan_id)) WHERE settled_at IS NULL;
{{.Permanent "waiting_grants"}}
