CREATE TABLE promos (
    code       TEXT PRIMARY KEY,
    percent    INTEGER NOT NULL CHECK (percent BETWEEN 0 AND 100),
    off_stars  BIGINT NOT NULL CHECK (off_stars >= 0),
    off_tiyin  BIGINT NOT NULL CHECK (off_tiyin >= 0),
    item_id    TEXT NOT NULL,
    max_uses   INTEGER NOT NULL CHECK (max_uses >= 0),
    expires_at {{.Time}},
    disabled   BOOLEAN NOT NULL,
    created_at {{.Time}} NOT NULL
);
{{.Permanent "promos"}}

-- What a learner agreed to buy, on the terms of that moment.
CREATE TABLE orders (
    id          TEXT PRIMARY KEY,
    user_id     TEXT NOT NULL REFERENCES users,
    telegram_id BIGINT NOT NULL,
    course_id   TEXT REFERENCES courses,
    plan_id     TEXT REFERENCES plans,
    title       TEXT NOT NULL,
    tier        INTEGER NOT NULL,
    days        INTEGER NOT NULL,
    provider    TEXT NOT NULL,
    currency    TEXT NOT NULL,
    amount      BIGINT NOT NULL CHECK (amount >= 0),
    discount    BIGINT NOT NULL CHECK (discount >= 0),
    promo_code  TEXT NOT NULL,
    recurring   BOOLEAN NOT NULL,
    renewal     TEXT NOT NULL,
    status      TEXT NOT NULL,
    pay_url     TEXT NOT NULL,
    created_at  {{.Time}} NOT NULL,
    expires_at  {{.Time}} NOT NULL,
    held_until  {{.Time}},
    paid_at     {{.Time}},
    CHECK ((course_id IS NULL) <> (plan_id IS NULL))
);
CREATE INDEX orders_user ON orders (user_id);
CREATE INDEX orders_created ON orders (created_at);
CREATE INDEX orders_promo ON orders (promo_code);
{{.Permanent "orders"}}

-- Every sum that a provider has confirmed, whether or not it was expected.
CREATE TABLE payments (
    id           TEXT PRIMARY KEY,
    provider     TEXT NOT NULL,
    charge_id    TEXT NOT NULL,
    period       BIGINT NOT NULL,
    order_id     TEXT NOT NULL,
    user_id      TEXT NOT NULL,
    payer_id     BIGINT NOT NULL,
    currency     TEXT NOT NULL,
    amount       BIGINT NOT NULL,
    renews       BOOLEAN NOT NULL,
    state        TEXT NOT NULL,
    granted      BOOLEAN NOT NULL,
    problem      TEXT NOT NULL,
    needs_review BOOLEAN NOT NULL,
    created_at   {{.Time}} NOT NULL,
    refunded_at  {{.Time}},
    seq          INTEGER NOT NULL,
    UNIQUE (provider, charge_id, period)
);
CREATE INDEX payments_order ON payments (order_id);
CREATE INDEX payments_user ON payments (user_id);
CREATE INDEX payments_created ON payments (created_at);
CREATE INDEX payments_review ON payments (created_at) WHERE needs_review;
{{.Permanent "payments"}}

-- A card provider's attempt to pay an order, which it opens and later confirms
-- or cancels. The times are Unix milliseconds, repeated to the provider as stored.
CREATE TABLE card_transactions (
    id             {{.Serial}},
    provider       TEXT NOT NULL,
    external_id    TEXT NOT NULL,
    document       TEXT NOT NULL,
    order_id       TEXT NOT NULL REFERENCES orders,
    amount         BIGINT NOT NULL,
    state          INTEGER NOT NULL,
    reason         INTEGER,
    provider_time  BIGINT NOT NULL,
    create_time    BIGINT NOT NULL,
    perform_time   BIGINT NOT NULL,
    cancel_time    BIGINT NOT NULL,
    perform_fiscal TEXT NOT NULL,
    cancel_fiscal  TEXT NOT NULL,
    UNIQUE (provider, external_id)
);
CREATE INDEX card_transactions_order ON card_transactions (order_id);
CREATE INDEX card_transactions_time ON card_transactions (provider, provider_time);
{{.Permanent "card_transactions"}}
