package account

import (
	"context"
	"errors"
	"time"

	"github.com/darsxona/darsxona/internal/attempt"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/otp"
	"github.com/darsxona/darsxona/internal/phone"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/tgauth"
	"github.com/darsxona/darsxona/store"
)

// Refusals of a phone.
var (
	errTelegramNotLinked = fault.New(fault.Conflict, "TELEGRAM_NOT_LINKED")

	errNotOwnContact = fault.Field("phone", i18n.M("field.contact_not_own"))
	errOtherContact  = fault.Field("phone", i18n.M("field.contact_differs"))
	errHasOtherPhone = fault.Field("phone", i18n.M("field.phone_proven"))
)

// asking limits how often someone can have us write to a person.
var asking = attempt.Rule{Max: 5, Window: 15 * time.Minute, Block: 15 * time.Minute}

// phoneClaim is a number that waits for its contact, and then for its code.
type phoneClaim struct {
	Phone  string
	Device string
}

// BeginPhoneProof has the bot ask for the contact of a new phone. The code is
// sent once the contact matches.
func (s *Service) BeginPhoneProof(ctx context.Context, actor *session.Actor, typed string) (Prompt, error) {
	user := actor.User
	number, err := ParsePhone(typed)
	if err != nil {
		return Prompt{}, err
	}
	if !user.HasTelegram() {
		return Prompt{}, errTelegramNotLinked
	}
	if number != user.Phone {
		if err := s.requireStepUpUnlessFirst(actor, user.Phone == ""); err != nil {
			return Prompt{}, err
		}
	}
	return store.InTx(ctx, s.Store, func(ctx context.Context) (Prompt, error) {
		if _, err := s.Attempts.Record(ctx, "ask contact:"+user.ID, asking, true); err != nil {
			return Prompt{}, err
		}
		challenge, err := s.Codes.Open(ctx, otp.Request{
			Purpose: otp.Phone, Subject: user.ID, ClientKey: actor.Session.ID, State: phoneClaim{Phone: number, Device: actor.Client.Name()},
		})
		if err != nil {
			return Prompt{}, err
		}
		err = s.Outbox.ToLearner(ctx, user, notify.Message{
			Text:       user.Language.HTML("notice.ask_contact", "Phone", phone.Format(number)),
			AskContact: user.Language.T("notice.share_contact"), Urgent: true, Lifetime: s.Config.CodeTTL,
		})
		if err != nil {
			return Prompt{}, err
		}
		return s.describe(ctx, challenge, user, "code")
	})
}

// FinishPhoneProof takes the code that followed a matching contact.
func (s *Service) FinishPhoneProof(ctx context.Context, actor *session.Actor, requestID, code string, force bool) (user *store.User, err error) {
	var claim phoneClaim
	challenge, err := s.Codes.Find(ctx, otp.Phone, requestID, actor.Session.ID, &claim)
	if err != nil {
		return nil, err
	}
	err = s.Store.Tx(ctx, func(ctx context.Context) error {
		if err := s.Store.LockIdentities(ctx); err != nil {
			return err
		}
		return s.Confirm(ctx, challenge, actor.User, Answer{Code: code}, func(ctx context.Context) (err error) {
			user, err = s.prove(ctx, phoneContact, actor.User.ID, claim.Phone, force, actor.Origin())
			return err
		})
	})
	return user, err
}

// ContactOutcome is what a shared contact led to.
type ContactOutcome string

// The outcomes.
const (
	ContactProven   ContactOutcome = "proven"
	ContactCodeSent ContactOutcome = "codeSent"
)

// ShareContact takes a contact that Telegram has vouched for. It proves a first
// phone by itself, over any that was merely typed, and releases the code for a change of phone.
func (s *Service) ShareContact(ctx context.Context, user *store.User, contact tgauth.Contact, force bool, origin store.Origin) (ContactOutcome, error) {
	// Anyone can send anyone's card. Only one's own carries one's own id.
	if !user.HasTelegram() || contact.UserID != user.TelegramID {
		return "", errNotOwnContact
	}
	number, err := phone.FromTelegram(contact.Phone)
	if err != nil {
		return "", fault.Field("phone", PhoneProblem(err))
	}
	return store.InTx(ctx, s.Store, func(ctx context.Context) (ContactOutcome, error) {
		user, err := s.lockClaimant(ctx, user.ID)
		if err != nil {
			return "", err
		}
		waiting, err := otp.Waiting[phoneClaim](ctx, s.Codes, otp.Phone, user.ID)
		if err != nil {
			return "", err
		}
		for _, w := range waiting {
			switch {
			case w.State.Phone != number:
			case w.Challenge.HasCode():
				// The Mini App's contact reaches us twice: from the page, and through the bot.
				return ContactCodeSent, nil
			default:
				return ContactCodeSent, s.Codes.Send(ctx, w.Challenge, user, w.State.Device)
			}
		}
		switch {
		case len(waiting) > 0:
			return "", errOtherContact
		case user.PhoneVerified && user.Phone != number:
			return "", errHasOtherPhone
		}
		_, err = s.prove(ctx, phoneContact, user.ID, number, force, origin)
		return ContactProven, err
	})
}

// heldPhone is the purpose of an offer to take a phone. It is never sent a code:
// the contact was the proof.
const heldPhone otp.Purpose = "held_phone"

// HoldContact keeps a contact that ErrContactInUse held back, and returns the
// key with which [Service.TakeContact] insists on it.
func (s *Service) HoldContact(ctx context.Context, user *store.User, contact tgauth.Contact) (string, error) {
	challenge, err := s.Codes.Open(ctx, otp.Request{Purpose: heldPhone, Subject: user.ID, ClientKey: user.ID, State: contact})
	if err != nil {
		return "", err
	}
	return challenge.RequestID, nil
}

// TakeContact takes a held phone although it is another account's only login.
func (s *Service) TakeContact(ctx context.Context, user *store.User, key string, origin store.Origin) error {
	var contact tgauth.Contact
	_, err := s.Codes.Find(ctx, heldPhone, key, user.ID, &contact)
	if errors.Is(err, otp.ErrInvalid) {
		return otp.ErrInvalid.Saying(i18n.M("notice.share_again"))
	}
	if err == nil {
		_, err = s.ShareContact(ctx, user, contact, true, origin)
	}
	return err
}
