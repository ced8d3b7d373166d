package admin

import (
	"slices"
	"strings"

	"github.com/darsxona/darsxona/internal/fraud"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/store"
)

// wording puts the codes and ids of the audit log and of field history into words.
type wording struct{ lang i18n.Lang }

// Reason translates a reason that the school gave. One that a person typed stays as it is.
func (w wording) Reason(reason string) string {
	if id := "admin.reason." + strings.NewReplacer(" ", "_", "-", "_").Replace(reason); i18n.Has(id) {
		return w.lang.T(id)
	}
	// The reason for an automatic block is recorded in the school's language of that day.
	for _, id := range []string{fraud.ReasonDevices, fraud.ReasonSharing} {
		if slices.ContainsFunc(i18n.Languages(), func(lang i18n.Lang) bool { return lang.T(id) == reason }) {
			return w.lang.T(id)
		}
	}
	return w.lang.T(reason)
}

// The actions whose detail, or reason, is a code: how the id of its sentence starts.
var (
	codedDetails = map[string]string{
		"account.created":    "admin.provider.",
		"offence.recorded":   "fraud.signal.",
		"alert.dismissed":    "alert.kind.",
		"payment.reviewed":   "payment.decision.",
		"payment.unexpected": "payment.problem.",
	}
	codedReasons = map[string]string{"device.removed": "admin.removal.", "appeal.answered": "appeal.ruling."}
)

// linkedDetails are the actions whose detail is the id of something with a page, in this folder.
var linkedDetails = map[string]string{
	"video.uploaded": "lessons", "attachment.added": "lessons", "attachment.removed": "lessons",
	"trace.started": "traces", "trace.matched": "traces",
	"account.inherited": "learners", "account.retired": "learners",
}

// Link is the page of the thing that an entry is about, if it has one.
func (wording) Link(e store.AuditEntry) string {
	if folder, ok := linkedDetails[e.Action]; ok {
		return "/admin/" + folder + "/" + e.Detail
	}
	return ""
}

// Note is an entry's detail and reason, without the ids, which mean nothing to a reader.
func (w wording) Note(e store.AuditEntry) string {
	detail, reason := e.Detail, w.Reason(e.Reason)
	switch subject, _, _ := strings.Cut(e.Action, "."); {
	case subject == "payment", subject == "comment", w.Link(e) != "":
		_, detail, _ = strings.Cut(detail, " ")
	case subject == "appeal":
		detail = "№" + detail
	case e.Action == "account.blocked":
		detail = "→ " + detail
	case e.Action == "account.secured":
		reason = ""
	}
	if id := codedDetails[e.Action] + detail; i18n.Has(id) {
		detail = w.lang.T(id)
	}
	if id := codedReasons[e.Action] + e.Reason; i18n.Has(id) {
		reason = w.lang.T(id)
	}
	if detail != "" && reason != "" {
		return detail + " · " + reason
	}
	return detail + reason
}
