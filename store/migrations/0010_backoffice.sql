-- Learners are found by the start of any of the first five words of their name
-- and username. Indexes on expressions need no table to keep in step, so a
-- restore, on either engine, rebuilds them by itself.
{{range $n := 5}}
{{if $.Postgres}}
CREATE INDEX users_word_{{$n}} ON users (split_part(replace(search, '-', ' '), ' ', {{$n}} + 1) COLLATE "C", search, id);
{{else}}
CREATE INDEX users_word_{{$n}} ON users (json_extract('[' || replace(replace(json_quote(search), '-', ' '), ' ', '","') || ']', '$[{{$n}}]'), search, id);
{{end}}
{{end}}
CREATE INDEX users_phone_ending ON users ((substr(phone, length(phone) - 3)), id);
CREATE INDEX users_provider ON users (provider, created_at);
CREATE INDEX users_blocked ON users (created_at) WHERE banned OR blocked_until IS NOT NULL;
CREATE INDEX users_flagged ON users (created_at) WHERE flagged;
CREATE INDEX users_deleted ON users (created_at) WHERE deleted_at IS NOT NULL;

CREATE INDEX audit_entries_staff ON audit_entries (id) WHERE actor NOT IN ('user', 'system');
CREATE INDEX payments_by_charge ON payments (charge_id);

-- A file of learners that a job is working through, or has finished.
CREATE TABLE imports (
    id          TEXT PRIMARY KEY,
    file_name   TEXT NOT NULL,
    offer_id    TEXT NOT NULL,
    total       INTEGER NOT NULL,
    rejected    INTEGER NOT NULL,
    granted     INTEGER NOT NULL,
    waiting     INTEGER NOT NULL,
    known       INTEGER NOT NULL,
    actor       TEXT NOT NULL,
    address     TEXT NOT NULL,
    reason      TEXT NOT NULL,
    created_at  {{.Time}} NOT NULL,
    finished_at {{.Time}}
);
