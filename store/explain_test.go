package store

import (
	"context"
	"fmt"
	"strings"

	"gorm.io/gorm"
)

// ExplainSearch returns the engine's plan for each query of a search.
func (s *Store) ExplainSearch(ctx context.Context, search UserSearch) (plans []string, err error) {
	err = s.Tx(ctx, func(ctx context.Context) error {
		explain := "EXPLAIN QUERY PLAN ?"
		if s.engine == Postgres {
			// On a table this small it would rightly not bother with an index.
			explain = "EXPLAIN ?"
			s.write(ctx).Exec("SET LOCAL enable_seqscan = off")
			s.write(ctx).Exec("SET LOCAL enable_bitmapscan = off")
		}
		for _, query := range s.userQueries(func() *gorm.DB { return s.read(ctx).Model(&User{}) }, search) {
			var steps []map[string]any
			if err := s.read(ctx).Raw(explain, query.Limit(PageSize)).Scan(&steps).Error; err != nil {
				return err
			}
			var plan strings.Builder
			for _, step := range steps {
				for _, cell := range step {
					if boxed, ok := cell.(*any); ok {
						cell = *boxed
					}
					fmt.Fprintln(&plan, cell)
				}
			}
			plans = append(plans, plan.String())
		}
		return nil
	})
	return plans, err
}
