package runner

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ssld/ssld/sidecar"
)

// MaxChangedKeys is the most keys that a local repair takes. More make it a full one.
const MaxChangedKeys = 10_000

// KeyIdentity is the same for keys that are equal, such as 17 and 17.0.
func KeyIdentity(key sidecar.Value) string {
	if whole, ok := key.Whole(); ok {
		return strconv.FormatInt(whole, 10)
	}
	return key.String()
}

// temporal matches a date, a time or both, as Cypher prints them.
var temporal = regexp.MustCompile(`^(\d{4}-\d\d-\d\d|(\d{4}-\d\d-\d\d[T ])?\d\d:\d\d[\d:.]*(Z|[+-][\d:]+)?(\[.+\])?)$`)

// findChanged returns the nodes with the keys, and the keys that no node has. Text matches that exact text, or else the
// number that it spells.
func findChanged(reader sidecar.LocalReader, keys []sidecar.Value) (nodes []sidecar.Node, missing []sidecar.Value, err error) {
	found := map[string]bool{}
	isFound := func(key sidecar.Value) bool { return found[KeyIdentity(key)] }
	find := func(keys []sidecar.Value) {
		if len(keys) == 0 || err != nil {
			return
		}
		var more []sidecar.Node
		more, err = reader.Find(keys)
		for _, node := range more {
			nodes, found[KeyIdentity(node.Key)] = append(nodes, node), true
		}
	}
	find(keys)
	missing = slices.DeleteFunc(slices.Clone(keys), isFound)
	var numbers []sidecar.Value
	for _, key := range missing {
		if number := spelledNumber(key); !number.IsNull() && !isFound(number) {
			numbers = append(numbers, number)
		}
	}
	find(numbers)
	missing = slices.DeleteFunc(missing, func(key sidecar.Value) bool { return isFound(spelledNumber(key)) })
	for _, key := range missing {
		if text, _ := key.Text(); err == nil && temporal.MatchString(text) {
			err = notLocal(fmt.Sprintf("no node has the text %s as its key, and only a request in Cypher can name a date or a time", key))
		}
	}
	return nodes, missing, err
}

// spelledNumber is null unless the key is the text of a number.
func spelledNumber(key sidecar.Value) sidecar.Value {
	text, _ := key.Text()
	if whole, err := strconv.ParseInt(text, 10, 64); err == nil {
		return sidecar.ValueOf(whole)
	}
	if number, err := strconv.ParseFloat(text, 64); err == nil && !strings.ContainsAny(text, "nNxX_") { // not Inf, NaN or hexadecimal
		return sidecar.ValueOf(number)
	}
	return sidecar.Value{}
}

// listKeys lists the first few keys, and counts the rest.
func listKeys(keys []sidecar.Value) string {
	return listFirst(len(keys), func(i int) string { return fmt.Sprintf("%.80s", keys[i]) })
}
