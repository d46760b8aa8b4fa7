package web

import (
	"errors"
	"mime"
	"net/http"
	"strings"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/agenda"
)

// An agendaForm sends one in some format. Query leads to the same agenda in the others.
type agendaForm func(w http.ResponseWriter, own *agenda.Agenda, query string) error

// agendaForms maps the last part of each address to its form.
var agendaForms = map[string]agendaForm{"agenda": writeAgendaPage, "agenda.csv": writeAgendaCSV, "agenda.ics": writeCalendar}

// errLinkRefused is all that a signed link says of its failure, so that it tells nobody who exists.
var errLinkRefused = refusal{http.StatusForbidden, "this link is not valid, or no longer: ask for a new one"}

// serveAgenda takes a signed link in place of the token.
func (v *viewer) serveAgenda(write agendaForm) http.HandlerFunc {
	guarded := v.guard(viewing, checkQuery(viewing, func(w http.ResponseWriter, r *http.Request) {
		link, _ := agenda.ParseLink(r.PathValue("name"), r.URL.Query(), "")
		own, err := v.readAgenda(r, link)
		if err == nil {
			err = write(w, own, agenda.LinkTo(link.Job, link.Label, own.Owner).Query(""))
		}
		if errors.Is(err, agenda.ErrNone) || errors.Is(err, agenda.ErrNoDates) {
			err = notFound("%v", err)
		}
		viewing.fail(w, r, err)
	}))
	signed := checkQuery(linking, func(w http.ResponseWriter, r *http.Request) {
		link, valid := agenda.ParseLink(r.PathValue("name"), r.URL.Query(), v.LinkSecret)
		if !valid {
			linking.fail(w, r, errLinkRefused)
			return
		}
		own, err := v.readAgenda(r, link)
		switch _, refused := errors.AsType[refusal](err); {
		case refused || errors.Is(err, agenda.ErrNone) || err == nil && agenda.LinkTo(link.Job, link.Label, own.Owner) != link:
			linking.fail(w, r, errLinkRefused)
		case err != nil:
			v.Log.Warn("an agenda cannot be read", "job", link.Job, "error", err)
			linking.fail(w, r, refusal{http.StatusServiceUnavailable, "this agenda cannot be read at the moment: try again later"})
		case write(w, own, link.Query(v.LinkSecret)) != nil:
			linking.fail(w, r, notFound("this plan has no dates, and so no calendar"))
		}
	})
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Referrer-Policy", "no-referrer")
		w.Header().Set("X-Robots-Tag", "noindex")
		if r.URL.Query().Has("signature") {
			signed(w, r)
		} else {
			guarded(w, r)
		}
	}
}

func (v *viewer) readAgenda(r *http.Request, link agenda.Link) (*agenda.Agenda, error) {
	job, err := v.Service.Job(link.Job)
	if err != nil {
		return nil, notFound("%v", err)
	} else if link.Label == "" || !r.URL.Query().Has("key") {
		return nil, badRequest("label and key must name a shared node or a resource, as in agenda?label=Student&key=1234")
	}
	release, taken := v.agendaTurns.take(r.Context())
	if !taken {
		return nil, sidecar.ErrUnavailable
	}
	defer release()
	return agenda.Read(r.Context(), v.Plans, job, link.Label, link.Key)
}

type agendaView struct {
	*agenda.Agenda
	CSV, Feed string
}

func writeAgendaPage(w http.ResponseWriter, own *agenda.Agenda, query string) error {
	writePage(w, http.StatusOK, agendaPage, agendaView{own, "agenda.csv?" + query, "agenda.ics?" + query})
	return nil
}

func writeAgendaCSV(w http.ResponseWriter, own *agenda.Agenda, _ string) error {
	var text strings.Builder
	err := own.WriteCSV(&text)
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": own.Job.Name + "-agenda.csv"}))
	writeText(w, "text/csv", text.String())
	return err
}

func writeCalendar(w http.ResponseWriter, own *agenda.Agenda, _ string) error {
	if !own.HasDates {
		return agenda.ErrNoDates
	}
	writeText(w, "text/calendar", own.Calendar())
	return nil
}
