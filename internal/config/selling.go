package config

import (
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/tier"
)

// Selling configures the shop, its payments and its assistant.
type Selling struct {
	MiniAppFrameAncestors Origins       `env:"MINI_APP_FRAME_ANCESTORS" envDefault:"https://web.telegram.org"`
	OrderTTL              time.Duration `env:"ORDER_TTL" envDefault:"24h"`
	PromoHold             time.Duration `env:"PROMO_HOLD" envDefault:"30m"`
	ExpiryNotice          time.Duration `env:"EXPIRY_NOTICE" envDefault:"72h"`
	RenewalGrace          time.Duration `env:"RENEWAL_GRACE" envDefault:"6h"`
	CheckinReminderHour   Count         `env:"CHECKIN_REMINDER_HOUR" envDefault:"20"`

	AssistantLimits Quotas        `env:"ASSISTANT_LIMITS" envDefault:"free:100/month,pro:30/day,ultra:100/day"`
	AIBaseURL       URL           `env:"AI_BASE_URL" example:"https://api.openai.com/v1"`
	AIAPIKey        string        `env:"AI_API_KEY" secret:"true" example:"the-key-from-your-provider"`
	AIModel         string        `env:"AI_MODEL" example:"the-name-of-a-chat-model"`
	AITimeout       time.Duration `env:"AI_TIMEOUT" envDefault:"25s"`

	PaymeMerchantID  string `env:"PAYME_MERCHANT_ID" example:"0123456789abcdef01234567"`
	PaymeKey         string `env:"PAYME_KEY" secret:"true" example:"the-cashbox-key-from-Payme"`
	PaymeLogin       string `env:"PAYME_LOGIN" envDefault:"Paycom"`
	PaymeCheckoutURL URL    `env:"PAYME_CHECKOUT_URL" envDefault:"https://checkout.paycom.uz"`
	PaymeBusyCode    int    `env:"PAYME_BUSY_CODE" envDefault:"-31099"`

	FiscalIKPU        string `env:"FISCAL_IKPU" example:"10899001001000000"`
	FiscalPackageCode string `env:"FISCAL_PACKAGE_CODE" example:"1234567"`
	FiscalVATPercent  Count  `env:"FISCAL_VAT_PERCENT" envDefault:"0"`

	ClickServiceID      string `env:"CLICK_SERVICE_ID" example:"12345"`
	ClickMerchantID     string `env:"CLICK_MERCHANT_ID" example:"6789"`
	ClickSecretKey      string `env:"CLICK_SECRET_KEY" secret:"true" example:"the-secret-key-from-Click"`
	ClickMerchantUserID string `env:"CLICK_MERCHANT_USER_ID" example:"23456"`
	ClickAPIURL         URL    `env:"CLICK_API_URL" envDefault:"https://api.click.uz/v2/merchant"`
}

var ikpuShape = regexp.MustCompile(`^\d{17}$`)

func (s Selling) check(r *report) {
	r.together("AI_BASE_URL", "AI_MODEL")
	r.together("PAYME_MERCHANT_ID", "PAYME_KEY")
	r.together("CLICK_SERVICE_ID", "CLICK_MERCHANT_ID", "CLICK_SECRET_KEY")
	r.together("FISCAL_IKPU", "FISCAL_PACKAGE_CODE")
	r.oneOf("PAYME_BUSY_CODE", "-31099", "-31050", "-31008")
	if s.FiscalIKPU != "" && !ikpuShape.MatchString(s.FiscalIKPU) {
		r.reject("FISCAL_IKPU", "it must have 17 digits")
	}
	if s.FiscalVATPercent > 100 {
		r.reject("FISCAL_VAT_PERCENT", "it must be from 0 to 100")
	}
	if s.CheckinReminderHour > 23 {
		r.reject("CHECKIN_REMINDER_HOUR", "it must be from 0 to 23")
	}
}

// Origins is a list of origins.
type Origins []string

// UnmarshalText implements encoding.TextUnmarshaler.
func (o *Origins) UnmarshalText(text []byte) error {
	for _, item := range items(text) {
		var origin Origin
		if err := origin.UnmarshalText([]byte(item)); err != nil {
			return err
		}
		*o = append(*o, string(origin))
	}
	return nil
}

// Quota is a number of messages a day or a month.
type Quota struct {
	Messages int
	Monthly  bool
}

// Quotas is each tier's quota.
type Quotas tier.Table[Quota]

// UnmarshalText implements encoding.TextUnmarshaler.
func (q *Quotas) UnmarshalText(text []byte) error {
	table, err := tier.ParseTable(string(text), func(value string) (Quota, error) {
		number, period, _ := strings.Cut(strings.ToLower(value), "/")
		if period = strings.TrimSpace(period); period != "day" && period != "month" {
			return Quota{}, fmt.Errorf("%q does not end in /day or /month", value)
		}
		messages, err := atLeast(0, strings.TrimSpace(number))
		return Quota{Messages: messages, Monthly: period == "month"}, err
	})
	*q = Quotas(table)
	return err
}
