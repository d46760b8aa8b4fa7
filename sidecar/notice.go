package sidecar

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// An Event is something that a job can send notices of.
type Event string

// The events.
const (
	PlanWritten  Event = "plan.written"
	DraftWaiting Event = "draft.waiting"
	RunFailed    Event = "run.failed"
	JobRecovered Event = "job.recovered"
)

// A NoticeFormat is the form of a notice's body.
type NoticeFormat string

// The formats.
const (
	FormatWebhook NoticeFormat = "webhook"
	FormatSlack   NoticeFormat = "slack"
)

// A Receiver is an entry of Job.Notify. schemas/job.schema.json documents each field.
type Receiver struct {
	URL        Secret       `json:"url"`
	URLFile    string       `json:"url_file"`
	SecretFile string       `json:"secret_file"`
	Events     []Event      `json:"events"`
	Format     NoticeFormat `json:"format"`
}

// ID names a receiver without giving its address away. It is the same wherever the job file lies.
func (r Receiver) ID() string {
	return fmt.Sprintf("%.8x", sha256.Sum256([]byte(string(r.URL)+"\n"+filepath.Base(r.URLFile))))
}

// Wanted returns Events or its default.
func (r Receiver) Wanted() []Event {
	if r.Events == nil {
		return []Event{PlanWritten, DraftWaiting, RunFailed, JobRecovered}
	}
	return r.Events
}

// A Notice waits to be delivered to one receiver.
type Notice struct {
	ID    string
	Job   string
	Event Event
	// Receiver is its ID, and Position its place in Job.Notify at the time.
	Receiver string
	Position int
	// Receivers has the IDs of all that the job had then.
	Receivers []string
	// Data is NoticeData as JSON.
	Data []byte
	// QueuedAt and Tries are set by the store. Tries counts the claims, the present one too.
	QueuedAt time.Time
	Tries    int
}

// NoticeData is what a notice tells. Run is nil for a job that has recovered without one.
type NoticeData struct {
	Job string     `json:"job"`
	Run *NoticeRun `json:"run,omitempty"`
}

// A NoticeRun is a run as a notice tells of it.
type NoticeRun struct {
	ID        string      `json:"id"`
	Trigger   Trigger     `json:"trigger"`
	Mode      Mode        `json:"mode"`
	Status    Status      `json:"status"`
	Draft     string      `json:"draft,omitempty"`
	Error     string      `json:"error,omitempty"`
	Nodes     int         `json:"nodes"`
	Colors    int         `json:"colors"`
	Highest   int         `json:"highest_color"`
	End       string      `json:"end,omitempty"`
	Penalty   *float64    `json:"penalty,omitempty"`
	Penalties PenaltySums `json:"penalties,omitzero"`
	Changed   int         `json:"changed"`
	// Moves has the first few.
	Moves []NoticeMove `json:"moves"`
}

// A NoticeMove is a Move with the field names of the commands' reports.
type NoticeMove struct {
	Key  Value  `json:"key"`
	From Value  `json:"from"`
	To   Value  `json:"to"`
	Of   string `json:"of,omitempty"`
}

const movesInNotice = 20

// Notices returns those that a store queues together with a run, given the job's trouble before it.
func (j Job) Notices(run Run, before Trouble) []Notice {
	var events []Event
	after := before.After(run, time.Time{})
	for event, happened := range map[Event]bool{
		PlanWritten: run.Status == StatusWritten && run.Changed > 0, DraftWaiting: run.Held && run.Plan != nil,
		RunFailed: after.RunID == run.ID && !run.Status.Succeeded(), JobRecovered: before.Exists() && !after.Exists(),
	} {
		if happened {
			events = append(events, event)
		}
	}
	told := &NoticeRun{
		run.ID, run.Trigger, run.Mode, run.Status, run.Draft, run.Error, run.Nodes, run.Colors, run.Highest, run.End.OrEmpty(),
		run.Penalties.TotalOrNil(), run.Penalties, run.Changed, []NoticeMove{},
	}
	for _, move := range run.Moves[:min(len(run.Moves), movesInNotice)] {
		told.Moves = append(told.Moves, NoticeMove{move.Node, move.From, move.To, move.Of})
	}
	slices.Sort(events)
	return j.noticesOf(told, events...)
}

// RecoveryNotices returns those of Recoverer.Recover.
func (j Job) RecoveryNotices() []Notice { return j.noticesOf(nil, JobRecovered) }

func (j Job) noticesOf(run *NoticeRun, events ...Event) (notices []Notice) {
	var all []string
	for _, receiver := range j.Notify {
		all = append(all, receiver.ID())
	}
	for position, receiver := range j.Notify {
		for _, event := range events {
			if slices.Contains(receiver.Wanted(), event) {
				data, _ := json.Marshal(NoticeData{j.Name, run}) // all of which has a JSON form
				id := "msg_" + strings.ToLower(rand.Text())
				notices = append(notices, Notice{ID: id, Job: j.Name, Event: event, Receiver: receiver.ID(), Position: position, Receivers: all, Data: data})
			}
		}
	}
	return notices
}

// A Backlog sums up a job's notices that have not been delivered.
type Backlog struct {
	Count int
	// Oldest is when the first was queued, and NextTry when one is next due.
	Oldest, NextTry time.Time
}

// Outbox hands out the notices that a Writer has queued. It needs no lease.
type Outbox interface {
	// ClaimNotice returns the oldest that is due for the receiver at a position of Job.Notify, and keeps it from others for some time.
	// A notice whose receiver has left the job, as when its address was corrected, goes to the one in its position if that is new
	// and wants it.
	ClaimNotice(ctx context.Context, job Job, position int, hold time.Duration) (notice Notice, found bool, err error)
	// PutOffNotice makes one due again after a pause.
	PutOffNotice(ctx context.Context, id string, pause time.Duration) error
	// DeleteNotice deletes one that has been delivered.
	DeleteNotice(ctx context.Context, id string) error
	// ExpireNotices deletes those that were queued longer ago than age, and counts them.
	ExpireNotices(ctx context.Context, age time.Duration) (int, error)
}
