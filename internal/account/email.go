package account

import (
	"context"
	"errors"
	"time"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/mail"
	"github.com/darsxona/darsxona/internal/otp"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/store"
)

const (
	emailLinkPurpose = "e-mail link"
	mailPurpose      = "queued mail"
)

var (
	errEmailLink      = otp.ErrInvalid.Saying(i18n.M("error.email_link"))
	errOtherClaimant  = fault.New(fault.Forbidden, "WRONG_ACCOUNT")
	errNothingToProve = fault.Field("email", i18n.M("field.nothing_to_prove"))
)

// emailClaim is what a link says: this account asked for this address.
type emailClaim struct {
	UserID string
	Email  string
	// Held is the account's e-mail once it had asked. Any later change voids the link.
	Held      string
	ExpiresAt time.Time
}

// MailJob sends one e-mail. It is sealed because it holds a link.
type MailJob struct {
	Sealed string `json:"sealed"`
}

// Kind names the job in the queue.
func (MailJob) Kind() string { return "mail" }

// SendMail works a MailJob.
func (s *Service) SendMail(ctx context.Context, job MailJob) error {
	var message mail.Message
	if err := s.Keys.Open(mailPurpose, job.Sealed, &message); err != nil || s.Mail == nil {
		return err
	}
	if err := s.Mail.Send(ctx, message); !errors.Is(err, mail.ErrRecipient) {
		return err
	}
	return nil // a mistyped address will be no better next time
}

// claimEmail sets a free address at once, unproven, as a login name. One that
// another account holds moves only when its link is confirmed.
func (s *Service) claimEmail(ctx context.Context, user *store.User, address string, origin store.Origin) (pending string, err error) {
	changed, err := s.Store.UpdateUser(ctx, user.ID, origin, emailContact.set(address, false))
	switch {
	case errors.Is(err, store.ErrDuplicate) && s.Mail == nil:
		return "", ErrAlreadyRegistered.WithField("email", ErrAlreadyRegistered.Message)
	case errors.Is(err, store.ErrDuplicate):
		return address, s.mailLink(ctx, user, address)
	case err != nil:
		return "", err
	}
	if err := s.announce(ctx, changed, origin, "email.changed"); err != nil || s.Mail == nil || address == "" {
		return "", err
	}
	return address, s.mailLink(ctx, changed, address)
}

// ResendEmailLink sends a new link to an account's unproven address.
func (s *Service) ResendEmailLink(ctx context.Context, user *store.User) error {
	if s.Mail == nil || user.Email == "" || user.EmailVerified {
		return errNothingToProve
	}
	return s.Store.Tx(ctx, func(ctx context.Context) error { return s.mailLink(ctx, user, user.Email) })
}

func (s *Service) mailLink(ctx context.Context, user *store.User, address string) error {
	if _, err := s.Attempts.Record(ctx, "mail:"+user.ID, asking, true); err != nil {
		return err
	}
	token, err := s.Keys.Seal(emailLinkPurpose, emailClaim{
		UserID: user.ID, Email: address, Held: user.Email, ExpiresAt: s.Clock.Now().Add(s.Config.EmailLinkTTL),
	})
	if err != nil {
		return err
	}
	// The mail holds nothing that the claimant wrote, so it is no use for spam.
	school, lang := s.Config.SchoolName, user.Language
	sealed, err := s.Keys.Seal(mailPurpose, mail.Message{
		To:      address,
		Subject: lang.T("mail.verify.subject", "School", school),
		Body: lang.T("mail.verify.body", "School", school, "Link", s.Config.Link("/api/auth/verify-email?token="+token),
			"Hours", int(s.Config.EmailLinkTTL.Hours())),
	})
	if err != nil {
		return err
	}
	return s.Store.Enqueue(ctx, MailJob{Sealed: sealed})
}

// ConfirmEmail proves an address by its link, which works once and only for the
// account that asked: a stranger's click must not prove an attacker's claim.
func (s *Service) ConfirmEmail(ctx context.Context, actor *session.Actor, token string, force bool) (*store.User, error) {
	var claim emailClaim
	if s.Keys.Open(emailLinkPurpose, token, &claim) != nil || !s.Clock.Now().Before(claim.ExpiresAt) {
		return nil, errEmailLink
	}
	if claim.UserID != actor.User.ID {
		return nil, errOtherClaimant
	}
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*store.User, error) {
		first, err := s.Store.Claim(ctx, s.Keys.Hash(emailLinkPurpose, token), claim.UserID, claim.ExpiresAt)
		if err != nil {
			return nil, err
		}
		if !first || claim.Held != actor.User.Email {
			return nil, errEmailLink
		}
		return s.prove(ctx, emailContact, claim.UserID, claim.Email, force, actor.Origin())
	})
}
