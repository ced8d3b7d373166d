package assistant

import (
	"context"
	"time"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/store"
)

var (
	errQuota         = fault.New(fault.TooMany, "QUOTA_EXCEEDED")
	errNeedsTelegram = fault.New(fault.Forbidden, "TELEGRAM_REQUIRED").Saying(i18n.M("error.assistant_telegram"))
	errNoFreeTier    = access.ErrNoAccess.Saying(i18n.M("error.shop_no_free_tier"))
)

// unit is one question's worth of quota, spent.
type unit struct {
	userID    string
	meter     store.Meter
	remaining int
}

// meter names a person's count on t's day. Free and paid questions are counted
// apart, so that buying opens a whole day's quota and lapsing a whole month's.
func (s *Service) meter(user *store.User, t tier.Tier, at time.Time) store.Meter {
	name := "assistant"
	if t == tier.Free {
		name = "assistant.free"
	}
	return store.Meter{PersonID: user.PersonID, Name: name, Period: clock.Day(at, s.Config.Zone())}
}

// entitled refuses the free quota to those who could have it again with a new account.
func entitled(user *store.User, t tier.Tier) error {
	switch {
	case t != tier.Free:
		return nil
	case user.Flagged:
		return errNoFreeTier
	case !user.HasTelegram():
		return errNeedsTelegram
	default:
		return nil
	}
}

func (s *Service) remaining(ctx context.Context, user *store.User, t tier.Tier) (int, error) {
	quota := s.Config.AssistantLimits[t]
	if mayAsk := entitled(user, t) == nil; !mayAsk {
		return 0, nil
	}
	start, _ := period(quota, user.FirstRegisteredAt, s.Clock.Now(), s.Config.Zone())
	used, err := s.Store.UsedSince(ctx, s.meter(user, t, start))
	return max(0, quota.Messages-used), err
}

// spend takes a unit first and counts afterwards. Taking locks the day's row, so
// of many who want the last unit, all but one count too many and are rolled back.
func (s *Service) spend(ctx context.Context, userID string, t tier.Tier) (unit, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (unit, error) {
		user, err := s.Store.LockUser(ctx, userID)
		if err != nil {
			return unit{}, err
		}
		if err := entitled(user, t); err != nil {
			return unit{}, err
		}
		now, quota := s.Clock.Now(), s.Config.AssistantLimits[t]
		today := s.meter(user, t, now)
		if _, err := s.Store.AddUsage(ctx, today, 1); err != nil {
			return unit{}, err
		}
		start, end := period(quota, user.FirstRegisteredAt, now, s.Config.Zone())
		used, err := s.Store.UsedSince(ctx, s.meter(user, t, start))
		if err == nil && used > quota.Messages {
			err = errQuota.Saying(i18n.M("error.assistant_quota", "Time", i18n.DateTime(end, s.Config.Zone()))).Lasting(end.Sub(now))
		}
		return unit{userID: userID, meter: today, remaining: quota.Messages - used}, err
	})
}

func (s *Service) giveBack(ctx context.Context, u unit) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		user, err := s.Store.LockUser(ctx, u.userID)
		if err != nil {
			return err
		}
		// The readings may have moved to another person since.
		u.meter.PersonID = user.PersonID
		_, err = s.Store.AddUsage(ctx, u.meter, -1)
		return err
	})
}

// period returns the day, or the month, of a quota that now lies in. A month
// starts on the date of first registration, or on the last day of a shorter one.
func period(quota config.Quota, registered, now time.Time, zone *time.Location) (start, end time.Time) {
	if !quota.Monthly {
		return clock.StartOfDay(now, zone), clock.StartOfNextDay(now, zone)
	}
	year, month, _ := now.In(zone).Date()
	anniversary := func(month time.Month) time.Time {
		lastDay := time.Date(year, month+1, 0, 0, 0, 0, 0, zone).Day()
		return time.Date(year, month, min(registered.In(zone).Day(), lastDay), 0, 0, 0, 0, zone)
	}
	if now.Before(anniversary(month)) {
		month--
	}
	return anniversary(month), anniversary(month + 1)
}
