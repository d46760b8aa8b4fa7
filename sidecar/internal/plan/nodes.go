package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ssld/ssld/sidecar"
)

// Nodes are a job's nodes, by their numbers in the solver's problem.
type Nodes []sidecar.Node

// Name returns what a message calls a node.
func (nodes Nodes) Name(node int) string { return nodes[node].Name().String() }

// names lists the first few of some nodes, and counts the rest.
func (nodes Nodes) names(some []int) string {
	return listFirst(len(some), func(i int) string { return nodes.Name(some[i]) })
}

// keys returns those of the first few of some nodes, and never nil.
func (nodes Nodes) keys(some []int, most int) []sidecar.Value {
	keys := make([]sidecar.Value, min(len(some), most))
	for i := range keys {
		keys[i] = nodes[some[i]].Name()
	}
	return keys
}

// checkKeys relies on the order of the nodes: equal keys are side by side.
func (nodes Nodes) checkKeys(key string) error {
	if key == "" {
		return nil
	}
	for i, node := range nodes {
		if node.Key.IsNull() {
			return fmt.Errorf("nodes.key: %d of %d nodes have no property %q, such as the one with elementId %q: "+
				"give each a unique value, or correct the key", len(nodes)-i, len(nodes), key, node.ID)
		}
		if i > 0 && node.Key.Equal(nodes[i-1].Key) {
			return fmt.Errorf("nodes.key: two nodes have %s = %s (elementId %q and %q): make it unique, or choose another key",
				key, node.Key, nodes[i-1].ID, node.ID)
		}
	}
	return nil
}

// index finds the nodes by the identities of their names.
func (nodes Nodes) index() map[sidecar.Identity]int {
	index := make(map[sidecar.Identity]int, len(nodes))
	for i, node := range nodes {
		index[node.Name().Identity()] = i
	}
	return index
}

// badValue tells how to convert the value if it has merely the wrong type, and otherwise what is expected.
func (m *Model) badValue(node int, property string, value sidecar.Value, conversion, expected string) error {
	return badValueError{m.describeBadValue(node, property, value, conversion, expected), node, property}
}

func (m *Model) describeBadValue(node int, property string, value sidecar.Value, conversion, expected string) error {
	has := fmt.Sprintf("%s has %s = %.80s", m.Nodes.Name(node), property, value)
	if conversion != "" {
		return m.blame(property, fmt.Errorf("%s, %s", has, conversion))
	}
	if slices.ContainsFunc(value.List(), isNeitherNumberNorText) { // a date prints just like the text of one
		has += " (neither a number nor text)"
	}
	if m.Job.Nodes.Compute.Has(property) {
		return m.blame(property, fmt.Errorf("%s: make the expression give %s, or null", has, expected))
	}
	return fmt.Errorf("%s: make it %s, or remove the property", has, expected)
}

// blame adds the place of its expression to an error about a computed value.
func (m *Model) blame(property string, err error) error {
	if err == nil || !m.Job.Nodes.Compute.Has(property) {
		return err
	}
	key := sidecar.NodesComputeKey + property
	return m.Job.Origin.Locate(key, fmt.Errorf("%s: %w", key, err))
}

func isNeitherNumberNorText(value sidecar.Value) bool {
	_, isNumber := value.Number()
	_, isText := value.Text()
	return !isNumber && !isText
}

// ListKeys lists the first few keys, and counts the rest.
func ListKeys(keys []sidecar.Value) string {
	return listFirst(len(keys), func(i int) string { return fmt.Sprintf("%.80s", keys[i]) })
}

func listFirst(count int, item func(int) string) string { return List(", ", 10, count, item) }

// List joins the first items of a count, up to most, and counts the rest.
func List(separator string, most, count int, item func(int) string) string {
	var listed []string
	for i := range min(count, most) {
		listed = append(listed, item(i))
	}
	if count > most {
		listed = append(listed, fmt.Sprintf("and %d more", count-most))
	}
	return strings.Join(listed, separator)
}
