package service

import (
	"slices"
	"strings"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/suggest"
)

// misspelledField returns the field that an unknown property of a request was meant to be, or "" if it is the user's own.
// A similar name alone proves nothing, as bucket and budgetId show, so the value must suit the field too. The test is
// widest for dryRun, since a dry run that goes unnoticed writes.
func misspelledField(name string, value sidecar.Value) string {
	text, _ := value.Text()
	_, isBool := value.Bool()
	number, isWhole := value.Whole()
	isYesOrNo := isBool || slices.Contains([]string{"true", "false", "yes", "no"}, strings.ToLower(text))
	isBit := isWhole && (number == 0 || number == 1)
	switch edits := suggest.Edits(name, "dryRun"); {
	case edits == 0, edits == 1 && isBit, edits <= 2 && isYesOrNo:
		return "dryRun"
	case suggest.Edits(name, "draftId") == 0:
		return "draftId"
	case suggest.Edits(name, "draftName") == 0:
		return "draftName"
	case suggest.Edits(name, "budget") <= 1 && new(sidecar.Duration).UnmarshalText([]byte(text)) == nil:
		return "budget"
	case suggest.Edits(name, "mode") == 0 && isRequestMode(sidecar.Mode(strings.ToLower(text))):
		return "mode"
	}
	return ""
}

func isRequestMode(mode sidecar.Mode) bool {
	return mode == sidecar.ModeOptimize || mode == sidecar.ModeRepair || mode == modeDraft || mode == sidecar.ModePublish
}
