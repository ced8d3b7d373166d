package store

import "context"

// Meter names one allowance: what is measured, for whom and in which period.
// It belongs to the person, so deleting an account never resets it.
type Meter struct {
	PersonID string `json:"-"`
	Name     string `json:"meter" gorm:"column:meter"`
	// Period is the day on which the period began.
	Period string `json:"period"`
}

// Usage is a meter's reading.
type Usage struct {
	Meter
	Used int64 `json:"used"`
}

// Used returns a meter's reading.
func (s *Store) Used(ctx context.Context, m Meter) (int64, error) {
	var used int64
	err := s.read(ctx).Raw(`SELECT used FROM usages WHERE person_id = ? AND meter = ? AND period = ?`,
		m.PersonID, m.Name, m.Period).Scan(&used).Error
	return used, err
}

// AddUsage moves a meter by amount, which may be negative, and returns its reading.
func (s *Store) AddUsage(ctx context.Context, m Meter, amount int64) (int64, error) {
	var used int64
	err := s.write(ctx).Raw(`
		INSERT INTO usages (person_id, meter, period, used) VALUES (?, ?, ?, ?)
		ON CONFLICT (person_id, meter, period) DO UPDATE SET used = usages.used + excluded.used
		RETURNING used`, m.PersonID, m.Name, m.Period, amount).Scan(&used).Error
	return used, err
}

// Usages returns a person's latest readings.
func (s *Store) Usages(ctx context.Context, personID string, limit int) ([]Usage, error) {
	return all[Usage](s.read(ctx).Where("person_id = ?", personID).Order("period DESC, meter").Limit(limit))
}

// MoveUsage adds one person's readings to another's, when they turn out to be the same.
func (s *Store) MoveUsage(ctx context.Context, fromPersonID, toPersonID string) error {
	return s.Tx(ctx, func(ctx context.Context) error {
		err := s.write(ctx).Exec(`
			INSERT INTO usages (person_id, meter, period, used)
			SELECT ?, meter, period, used FROM usages WHERE person_id = ?
			ON CONFLICT (person_id, meter, period) DO UPDATE SET used = usages.used + excluded.used`,
			toPersonID, fromPersonID).Error
		if err != nil {
			return err
		}
		return s.write(ctx).Where("person_id = ?", fromPersonID).Delete(&Usage{}).Error
	})
}
