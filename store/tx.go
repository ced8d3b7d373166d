package store

import (
	"context"
	"errors"
	"strconv"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

type txKey struct{}

type transaction struct {
	orm         *gorm.DB
	depth       int
	afterCommit []func()
}

// Tx runs work in a transaction, which commits unless work fails or panics.
// Inside another transaction it is a savepoint: a failure undoes only its own
// part. Work must not wait on the network, since on SQLite it holds the only
// writer, and must not share its context with another goroutine.
func (s *Store) Tx(ctx context.Context, work func(ctx context.Context) error) error {
	var refusal error
	attempt := func(ctx context.Context) error {
		err := work(ctx)
		if _, keep := errors.AsType[kept](err); keep {
			refusal, err = err, nil
		}
		return err
	}

	var err error
	if tx := current(ctx); tx != nil {
		err = tx.savepoint(func() error { return attempt(ctx) })
	} else {
		err = s.begin(ctx, attempt)
	}
	if err != nil {
		return err
	}
	return refusal
}

// InTx is [Store.Tx] for work that has a result.
func InTx[T any](ctx context.Context, s *Store, work func(ctx context.Context) (T, error)) (T, error) {
	var result T
	err := s.Tx(ctx, func(ctx context.Context) (err error) {
		result, err = work(ctx)
		return err
	})
	if err != nil {
		var none T
		return none, err
	}
	return result, nil
}

// Keep marks a refusal whose writes must commit all the same, such as the
// counter of a failed attempt. It holds for every transaction that it passes
// through. Keep(nil) is nil.
func Keep(refusal error) error {
	if refusal == nil {
		return nil
	}
	return kept{refusal}
}

type kept struct{ error }

func (k kept) Unwrap() error { return k.error }

// AfterCommit runs effect once the transaction in ctx has committed, or at once
// if there is none. The effect is lost in a crash, so it can only be a hint;
// work that must happen goes through [Store.Enqueue].
func AfterCommit(ctx context.Context, effect func()) {
	if tx := current(ctx); tx != nil {
		tx.afterCommit = append(tx.afterCommit, effect)
		return
	}
	effect()
}

func (s *Store) begin(ctx context.Context, work func(context.Context) error) error {
	tx := &transaction{}
	err := s.transact(ctx, func(orm *gorm.DB) error {
		tx.orm = orm
		return work(context.WithValue(ctx, txKey{}, tx))
	})
	if err != nil {
		return err
	}
	for _, effect := range tx.afterCommit {
		effect()
	}
	return nil
}

func (tx *transaction) savepoint(work func() error) error {
	tx.depth++
	defer func() { tx.depth-- }()
	name, effects := "nested_"+strconv.Itoa(tx.depth), len(tx.afterCommit)

	if err := tx.orm.Exec("SAVEPOINT " + name).Error; err != nil {
		return err
	}
	failure := work()
	if failure != nil {
		tx.afterCommit = tx.afterCommit[:effects]
		if err := tx.orm.Exec("ROLLBACK TO " + name).Error; err != nil {
			return err
		}
	}
	if err := tx.orm.Exec("RELEASE " + name).Error; err != nil {
		return err
	}
	return failure
}

func current(ctx context.Context) *transaction {
	tx, _ := ctx.Value(txKey{}).(*transaction)
	return tx
}

// read starts a query: in the current transaction, or else on the readers.
func (s *Store) read(ctx context.Context) *gorm.DB { return on(ctx, s.reader) }

// write starts a statement: in the current transaction, or else by itself.
func (s *Store) write(ctx context.Context) *gorm.DB { return on(ctx, s.writer) }

// locking starts a query whose rows stay locked until the current transaction
// ends. On SQLite the transaction already holds the only write lock.
func (s *Store) locking(ctx context.Context) *gorm.DB {
	db := s.write(ctx)
	if current(ctx) == nil {
		_ = db.AddError(errors.New("store: a lock needs a transaction"))
	}
	if s.engine == Postgres {
		// Unlike FOR UPDATE, this lets others insert rows that refer to this one.
		return db.Clauses(clause.Locking{Strength: "NO KEY UPDATE"})
	}
	return db
}

func on(ctx context.Context, fallback pool) *gorm.DB {
	if tx := current(ctx); tx != nil {
		return tx.orm.WithContext(ctx)
	}
	return fallback.orm.WithContext(ctx)
}
