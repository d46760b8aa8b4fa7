package service

import (
	"errors"
	"fmt"
	"time"
)

// A State is the one word for how a job is doing.
type State string

// The states, of which a job is in the first that applies.
const (
	StateUnknown State = "unknown" // the database cannot be read
	StateHeldUp  State = "held-up" // a task is pausing after trouble with the database
	StateFailing State = "failing" // a run has failed or an undo has left faults, and nothing has made up for that
	StateWaiting State = "waiting" // a draft waits for approval
	StateNew     State = "new"     // no run has left a plan yet
	StateOK      State = "ok"
)

// States lists them all.
func States() []State {
	return []State{StateUnknown, StateHeldUp, StateFailing, StateWaiting, StateNew, StateOK}
}

// A Condition is a job's state with its reason. The status page, /jobs and the metrics all show this one.
type Condition struct {
	State State
	// Reason is a sentence without any of the user's data. Cause, if set, has the details, which may name nodes.
	Reason string
	Cause  error
	// Since is zero if it is not known.
	Since time.Time
}

// condition takes what Outage returns.
func (s JobStatus) condition(outage error) Condition {
	var paused string
	if s.WatchResumes.After(time.Now()) {
		paused = fmt.Sprintf(" The watch has paused, and tries again in %v.", time.Until(s.WatchResumes).Round(time.Second))
	}
	switch {
	case outage != nil:
		return Condition{StateUnknown, "The database cannot be read.", outage, time.Time{}}
	case s.HeldUp != nil:
		return Condition{StateHeldUp, "The job is held up, and will be tried again." + paused, s.HeldUp, time.Time{}}
	case s.Trouble.Exists():
		return Condition{StateFailing, "A run has failed or left faults, so the stored plan may be broken or out of date." + paused, errors.New(s.Trouble.Error), s.Trouble.Since}
	case s.WaitingDraft != "":
		return Condition{StateWaiting, "The draft proposed waits for approval, and the stored plan stays until then.", nil, s.WaitingSince}
	case s.LastSuccess.IsZero() && !s.Audited:
		return Condition{StateNew, "No run has left a plan yet.", nil, time.Time{}}
	case s.Audited:
		return Condition{StateOK, "The watch has found the stored plan valid.", nil, time.Time{}}
	}
	return Condition{StateOK, "The last run left a valid plan.", nil, s.LastSuccess}
}
