package files

import (
	"fmt"

	"github.com/ssld/ssld/adapters/files/lookalike"
)

// doubtNames warns of names that are probably mistakes.
func doubtNames(names []string) []string {
	var warnings, words []string
	if first, second, found := lookalike.Find(names); found {
		warnings = []string{fmt.Sprintf("%.40q and %.40q %s", names[first], names[second], lookalike.Advice)}
	}
	for _, name := range names {
		if !isNumber(name) {
			words = append(words, name)
		}
	}
	if len(words) > 0 && 4*len(words) < len(names) {
		warnings = append(warnings, fmt.Sprintf("%.40q is read as a node, though most nodes are numbers: check its row", words[0]))
	}
	return warnings
}
