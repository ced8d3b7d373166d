-- How long a grant stays open past its end, while its renewal is awaited.
ALTER TABLE grants ADD COLUMN grace_until {{.Time}};

CREATE INDEX orders_renewing ON orders (id) WHERE renewal = 'active';
