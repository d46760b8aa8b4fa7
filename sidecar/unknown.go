package sidecar

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ssld/ssld/sidecar/internal/suggest"
)

// UnknownNameError reports a label or a relationship type that the database has never seen. It is an ErrBadJob.
type UnknownNameError struct {
	// Key is the job's setting that has the name, and Kind says what the name is of.
	Key, Kind, Name string
	// Known lists the names of that kind that are in use.
	Known []string
}

func (e *UnknownNameError) Error() string {
	unseen := fmt.Sprintf("%s: the database has never seen the %s %q: ", e.Key, e.Kind, e.Name)
	if advice := e.patternAdvice(); advice != "" {
		return unseen + advice
	}
	theirs := slices.DeleteFunc(slices.Clone(e.Known), func(name string) bool { return slices.Contains(RecordLabels(), name) })
	advice := "it has none at all, so check that this is the right database."
	const mostListed = 10
	if meant, found := suggest.Alike(e.Name, theirs); found {
		advice = fmt.Sprintf("did you mean %q?", meant)
	} else if slices.Sort(theirs); len(theirs) > mostListed {
		advice = fmt.Sprintf("it has %q and %d more.", theirs[:mostListed], len(theirs)-mostListed)
	} else if len(theirs) > 0 {
		advice = fmt.Sprintf("it has %q.", theirs)
	}
	return unseen + advice + " If there is just no such data yet, set allow_empty: true"
}

// IsPattern reports whether the name is a piece of a Cypher pattern, such as A|B or :A, around a name that is in use.
// No data will ever have it, so allow_empty would only hide the mistake.
func (e *UnknownNameError) IsPattern() bool { return e.patternAdvice() != "" }

// cypherKey matches the settings that do take Cypher.
var cypherKey = regexp.MustCompile(`\.(query|where|match|fits)$|nodes\.compute\.`)

func (e *UnknownNameError) patternAdvice() string {
	parts := strings.FieldsFunc(e.Name, func(r rune) bool { return strings.ContainsRune("|&,:`()[]<>* ", r) })
	parts = slices.DeleteFunc(parts, func(part string) bool { return strings.Trim(part, "-") == "" })
	switch {
	case !strings.ContainsAny(e.Name, "|&,:`()[]<>*"), cypherKey.MatchString(e.Key),
		!slices.ContainsFunc(parts, func(part string) bool { return slices.Contains(e.Known, part) }):
		return ""
	case len(parts) == 1:
		return fmt.Sprintf("this setting takes a name and not a Cypher pattern, so write just %s", parts[0])
	case e.Kind == "label":
		return "this setting takes one label and not a Cypher pattern: name one that all the nodes have, and narrow them with nodes.where"
	}
	return "this setting takes one type and not a Cypher pattern: give one entry for each type, " + strings.Join(parts, " and ")
}

// Unwrap returns ErrBadJob.
func (e *UnknownNameError) Unwrap() error { return ErrBadJob }
