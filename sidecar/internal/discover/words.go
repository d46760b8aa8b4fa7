package discover

import (
	"regexp"
	"slices"
	"strings"
)

// These words decide between properties or types whose data has the same shape.
var (
	keyWords      = strings.Fields("code key name id uid uuid number no")
	durationWords = strings.Fields("duration dur length time seconds secs minutes mins hours days weeks periods")
	momentWords   = strings.Fields("start end due release deadline at created updated")
	gapWords      = strings.Fields("gap separation sep spacing apart guard")
	forwardWords  = strings.Fields("next before precedes then successor followed blocks")
	backwardWords = strings.Fields("previous prev after follows depends requires needs")
	optionWords   = strings.Fields("can could may able capable qualified eligible allowed permitted authorized certified licensed skilled trained " +
		"compatible suitable suits fits supports available unavailable possible option options alternative alternatives prefers preferred")
	// colorWords lack the s of a plural, and have the finest unit of time first.
	colorWords = strings.Fields("slot timeslot period shift day week round channel frequency frequencie color colour") //nolint:misspell // users' labels
	// plannedWords, which also lack that s, name what gets a slot or a channel on behalf of its parent.
	plannedWords  = strings.Fields("exam examination assessment test paper resit transceiver trx carrier transmitter radio")
	roomWords     = strings.Fields("room classroom hall venue lab laboratory")
	statusWords   = strings.Fields("status state active withdrawn dropped canceled cancelled") //nolint:misspell // users' properties
	capacityWords = strings.Fields("seats capacity places")
	endWords      = strings.Fields("end ends until to finish stop")
	historyWords  = strings.Fields("created updated modified imported born birth birthday hired joined since")
)

var word = regexp.MustCompile(`[A-Z]?[a-z]+|[A-Z]+`)

// wordIndex returns the position of the first of the words that is in a name such as minGap or MIN_GAP, or -1.
func wordIndex(name string, words []string) int {
	parts := word.FindAllString(name, -1)
	return slices.IndexFunc(words, func(word string) bool {
		return slices.ContainsFunc(parts, func(part string) bool { return strings.EqualFold(part, word) })
	})
}

func hasWord(name string, words []string) bool { return wordIndex(name, words) >= 0 }

// keyRank is lowest for the name that is most like a key's.
func keyRank(name string) int {
	if i := wordIndex(name, keyWords); i >= 0 {
		return i
	}
	return len(keyWords)
}

// isGapName takes minDistance, but not distance, which is a measurement.
func isGapName(name string) bool {
	return hasWord(name, gapWords) || hasWord(name, []string{"min", "minimum"}) && hasWord(name, []string{"distance", "dist", "difference", "diff"})
}
