package bot

import (
	"context"
	"fmt"

	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/store"
)

const (
	// ownDevicesButton's argument is a page.
	ownDevicesButton = "my_devices"
	// removeDeviceButton's argument is a device's id.
	removeDeviceButton = "remove_device"
)

// OwnDevices is the learner's device manager in the bot.
type OwnDevices struct {
	Bot      *Bot
	Devices  *device.Service
	Sessions *session.Service
}

// Register adds /devices and its buttons to the bot.
func (o *OwnDevices) Register() {
	o.Bot.Command(Command{Name: "devices", Handle: func(ctx context.Context, r *Request) error { return o.show(ctx, r, 0) }})
	o.Bot.Button(ownDevicesButton, func(ctx context.Context, r *Request) error { return o.show(ctx, r, pageNumber(r.Args)) })
	o.Bot.Button(removeDeviceButton, o.remove)
}

func (o *OwnDevices) account(r *Request) (*store.User, error) {
	user, err := r.Account()
	if err != nil {
		return nil, err
	}
	return user, o.Sessions.Standing(user)
}

func (o *OwnDevices) remove(ctx context.Context, r *Request) error {
	user, err := o.account(r)
	if err != nil {
		return err
	}
	removed, err := o.Devices.Remove(ctx, user.ID, r.Args, store.RemovedByLearner, r.Origin())
	if err != nil {
		return err
	}
	r.Toast(r.Lang.T("own_devices.removed", "Device", removed.Name))
	return o.show(ctx, r, 0)
}

func (o *OwnDevices) show(ctx context.Context, r *Request, page int) error {
	user, err := o.account(r)
	if err != nil {
		return err
	}
	t, err := o.Bot.Store.Tier(ctx, user.ID)
	if err != nil {
		return err
	}
	own, err := o.Devices.List(ctx, user, t, "")
	if err != nil {
		return err
	}
	list := listing{button: ownDevicesButton, page: page, total: len(own.Devices)}
	lines := []i18n.Markup{ownDevicesTitle(r.Lang, own)}
	var buttons [][]notify.Button
	for i := list.offset(); i < min(list.offset()+pageSize, list.total); i++ {
		d := own.Devices[i]
		name := fmt.Sprintf("%d. %s", i+1, d.Name)
		lines = append(lines, r.Lang.HTML("own_devices.device", "Device", name, "Used", i18n.DateTime(d.LastUsedAt, o.Bot.Config.Zone())))
		if d.OverLimit {
			lines = append(lines, r.Lang.HTML("own_devices.over_limit"))
		}
		buttons = append(buttons, []notify.Button{notify.Action(r.Lang.T("own_devices.remove", "Device", name), removeDeviceButton, d.ID)})
	}
	return r.Show(ctx, list.message(r.Lang, lines, buttons))
}

func ownDevicesTitle(lang i18n.Lang, own device.List) i18n.Markup {
	switch {
	case len(own.Devices) == 0:
		return lang.HTML("own_devices.none")
	case own.Unlimited:
		return lang.HTML("own_devices.title_unlimited")
	default:
		return lang.HTML("own_devices.title", "Used", len(own.Devices), "Limit", own.MaxDevices)
	}
}
