package bot

import (
	"cmp"
	"context"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/fraud"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

const (
	// actButton's argument is "<account id>:<action>".
	actButton = "act"
	// devicesButton's argument is "<account id>:<page>".
	devicesButton = "devices_of"
	// deviceButton's argument is "<device id>:<remove, block or unblock>:<page>".
	deviceButton = "device_do"

	listedFindings = 4
)

// openUser shows a learner below the message that led to them, which stays.
func (m *Moderation) openUser(ctx context.Context, r *Request) error {
	user, err := m.Bot.Store.User(ctx, r.Args)
	if err != nil {
		return err
	}
	r.Message = nil
	return m.showUser(ctx, r, user)
}

func (m *Moderation) actOnUser(ctx context.Context, r *Request) error {
	userID, action, _ := strings.Cut(r.Args, ":")
	user, err := m.Staff.Act(ctx, userID, store.AlertAction(action), r.AdminOrigin())
	if err != nil {
		return err
	}
	r.Toast(r.Lang.T("alert.done." + action))
	return m.showUser(ctx, r, user)
}

func (m *Moderation) showUser(ctx context.Context, r *Request, user *store.User) error {
	file, err := m.Staff.File(ctx, user, r.AdminOrigin())
	if err != nil {
		return err
	}
	lang, zone := r.Lang, m.Bot.Config.Zone()
	telegram := fraud.Username(user)
	if user.HasTelegram() {
		telegram += " · " + strconv.FormatInt(user.TelegramID, 10)
	}
	lines := []i18n.Markup{lang.HTML("moderation.user",
		"Name", user.Name(), "Code", user.Code(), "Status", m.Fraud.Status(user),
		"Phone", phoneOf(lang, user), "Email", contactOf(lang, user.Email, user.EmailVerified), "Telegram", telegram,
		"Since", i18n.Date(user.FirstRegisteredAt, zone), "Seen", i18n.DateTime(user.LastSeenAt, zone),
		"Tier", file.Tier, "Devices", len(file.Devices.Devices), "Limit", file.Devices.MaxDevices,
		"Offences", len(file.Offences), "Deletions", file.Deletions,
	)}
	if user.IsBlocked(m.Bot.Clock.Now()) {
		lines = append(lines, lang.HTML("moderation.block_reason", "Reason", session.BlockReason(user)))
	}
	for _, holding := range file.Holdings[:min(len(file.Holdings), listedCourses)] {
		until := lang.T("moderation.for_life")
		if holding.Until != nil {
			until = "→ " + i18n.Date(*holding.Until, zone)
		}
		lines = append(lines, i18n.Escape("📚 "+text.Truncate(holding.Course.Title, titleLength)+" · "+until))
	}
	for _, o := range file.Offences[:min(len(file.Offences), listedFindings)] {
		lines = append(lines, i18n.Escape("🚩 "+i18n.Date(o.CreatedAt, zone)+" · "+fraud.Describe(o.Signal, o.Evidence).In(lang)))
	}
	for _, n := range file.Notes[:min(len(file.Notes), listedFindings)] {
		lines = append(lines, i18n.Escape("📝 "+i18n.Date(n.CreatedAt, zone)+" · "+fraud.Describe(n.Signal, n.Evidence).In(lang)))
	}

	buttons := []notify.Button{notify.Action(lang.T("moderation.devices_button"), devicesButton, user.ID+":0")}
	for _, action := range m.Fraud.Actions(user) {
		if action != store.ActionDismiss {
			buttons = append(buttons, notify.Action(lang.T("alert.do."+string(action)), actButton, user.ID+":"+string(action)))
		}
	}
	return r.Show(ctx, notify.Message{Text: i18n.Lines(lines...), Buttons: slices.Collect(slices.Chunk(buttons, 2))})
}

func phoneOf(lang i18n.Lang, user *store.User) string {
	return contactOf(lang, user.Phone, user.PhoneVerified)
}

func contactOf(lang i18n.Lang, contact string, proven bool) string {
	if contact != "" && !proven {
		return lang.T("moderation.unproven", "Contact", contact)
	}
	return cmp.Or(contact, "—")
}

func (m *Moderation) pageDevices(ctx context.Context, r *Request) error {
	userID, page, _ := strings.Cut(r.Args, ":")
	user, err := m.Bot.Store.User(ctx, userID)
	if err != nil {
		return err
	}
	return m.showDevices(ctx, r, user, pageNumber(page))
}

func (m *Moderation) actOnDevice(ctx context.Context, r *Request) (err error) {
	deviceID, rest, _ := strings.Cut(r.Args, ":")
	verb, page, _ := strings.Cut(rest, ":")
	var user *store.User
	switch verb {
	case "remove":
		user, err = m.Staff.RemoveDevice(ctx, deviceID, r.AdminOrigin())
	case "block", "unblock":
		user, err = m.Staff.BlockDevice(ctx, deviceID, verb == "block", r.AdminOrigin())
	default:
		err = fault.ErrNotFound
	}
	if err != nil {
		return err
	}
	return m.showDevices(ctx, r, user, pageNumber(page))
}

// showDevices lists the current devices and then the past ones, newest first.
func (m *Moderation) showDevices(ctx context.Context, r *Request, user *store.User, page int) error {
	all, err := m.Bot.Store.Devices(ctx, user.ID)
	if err != nil {
		return err
	}
	if err := m.Bot.Store.Audit(ctx, r.AdminOrigin(), "staff.viewed_devices", user.ID, ""); err != nil {
		return err
	}
	slices.Reverse(all)
	current := device.Current(all)
	devices := slices.Concat(current, slices.DeleteFunc(all, func(d store.Device) bool { return d.RemovedAt == nil }))
	list := listing{button: devicesButton, prefix: user.ID + ":", page: page, total: len(devices)}

	lines := []i18n.Markup{r.Lang.HTML("moderation.devices", "User", label(user), "Current", len(current), "Past", len(devices)-len(current))}
	var buttons [][]notify.Button
	located := false
	for _, d := range devices[min(list.offset(), len(devices)):min(list.offset()+pageSize, len(devices))] {
		where := d.Address
		address, _ := netip.ParseAddr(d.Address) // an erased address is nowhere
		if place, known := m.Places.Lookup(address); known {
			where, located = where+" · "+place.String(), true
		}
		lines = append(lines, r.Lang.HTML("moderation.device", "Number", d.Ordinal, "Device", d.Name, "State", m.deviceState(d),
			"Where", where, "Used", i18n.DateTime(d.LastUsedAt, m.Bot.Config.Zone())))
		buttons = append(buttons, deviceButtons(r.Lang, d, page))
	}
	if located {
		lines = append(lines, "", fraud.PlacesCredit)
	}
	return r.Show(ctx, list.message(r.Lang, lines, buttons))
}

func (m *Moderation) deviceState(d store.Device) i18n.Text {
	switch {
	case d.Blocked:
		return i18n.M("moderation.device_state.blocked")
	case d.RemovedAt != nil:
		return i18n.M("moderation.device_state.removed", "Date", i18n.Date(*d.RemovedAt, m.Bot.Config.Zone()))
	default:
		return i18n.M("moderation.device_state.current")
	}
}

func deviceButtons(lang i18n.Lang, d store.Device, page int) (buttons []notify.Button) {
	verbs := []string{"remove", "block"}
	if d.Blocked {
		verbs = []string{"unblock"}
	} else if d.RemovedAt != nil {
		verbs = []string{"block"}
	}
	for _, verb := range verbs {
		buttons = append(buttons, notify.Action(lang.T("moderation.device_do."+verb, "Number", d.Ordinal), deviceButton, d.ID+":"+verb+":"+strconv.Itoa(page)))
	}
	return buttons
}
