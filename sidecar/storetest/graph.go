package storetest

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/ssld/ssld/sidecar"
)

// Properties are those of a node or a relationship.
type Properties = map[string]sidecar.Value

// A Database is the side of a store that its users have: it changes and shows the graph, and ends the test if it cannot.
type Database interface {
	// Create adds a node and returns its ID.
	Create(labels []string, properties Properties) string
	Relate(from, kind, to string, properties Properties)
	// Set changes properties of a node, and adds labels to it. Null removes a property.
	Set(id string, properties Properties, labels ...string)
	// Delete removes a node with its relationships.
	Delete(id string)
	// Get returns a node's labels, in order, and its properties. Both are nil if there is no such node.
	Get(id string) (labels []string, properties Properties)
}

// Job returns a job that colors what a Graph makes: nodes labeled N with the key k, in conflict by C, in the property
// color. Its search is counted work, so that it ends under a fake clock too.
func Job() sidecar.Job {
	return sidecar.Job{
		Name: "j", Nodes: sidecar.Nodes{Label: "N", Key: "k"}, Conflicts: []sidecar.Conflict{{Relationship: "C"}},
		Write: sidecar.Write{Property: "color"}, History: sidecar.DefaultHistory, Mode: sidecar.ModeOptimize, Attempts: 20,
	}
}

// A Graph edits and shows a database in a short notation, with nodes named by their keys.
type Graph struct {
	Database
	t   testing.TB
	ids map[string]string
}

// NewGraph returns a Graph with the given items, as Add takes them.
func NewGraph(t testing.TB, db Database, items string) *Graph {
	g := &Graph{db, t, map[string]string{}}
	known := db.Create([]string{"N"}, nil) // so that the names of Job are known in a graph without conflicts too
	db.Relate(known, "C", known, nil)
	db.Delete(known)
	g.Add(items)
	return g
}

// ID returns the ID of the node with a key, which it creates if there is none.
func (g *Graph) ID(key string) string {
	if g.ids[key] == "" {
		g.ids[key] = g.Create([]string{"N"}, Properties{"k": sidecar.ValueOf(key)})
	}
	return g.ids[key]
}

// Add adds nodes and relationships in the order given: "a>b c" is a conflict stored from a to b, and c on its own.
func (g *Graph) Add(items string) {
	for item := range strings.FieldsSeq(items) {
		from, to, linked := strings.Cut(item, ">")
		if id := g.ID(from); linked {
			g.Relate(id, "C", g.ID(to), nil)
		}
	}
}

// Hub adds a node labeled Hub with a relationship S to each of the keys, and returns its ID.
func (g *Graph) Hub(keys string) string {
	hub := g.Create([]string{"Hub"}, nil)
	for key := range strings.FieldsSeq(keys) {
		g.Relate(hub, "S", g.ID(key), nil)
	}
	return hub
}

// Edit sets properties from "a=1 b.may=['x']". The property is color unless one is named, and the value is as for Value.
func (g *Graph) Edit(entries string) {
	g.t.Helper()
	for entry := range strings.FieldsSeq(entries) {
		target, value, _ := strings.Cut(entry, "=")
		key, property, named := strings.Cut(target, ".")
		if !named {
			property = "color"
		}
		g.Set(g.ID(key), Properties{property: Value(g.t, value)})
	}
}

// Request creates a request from the inside of a JSON object, as in "'job': 'j'", and returns its ID.
func (g *Graph) Request(fields string) string {
	g.t.Helper()
	return g.Create([]string{"ColoringRequest"}, g.properties(fields))
}

func (g *Graph) properties(fields string) Properties {
	g.t.Helper()
	properties := Properties{}
	natives, _ := Value(g.t, "{"+fields+"}").Native().(map[string]any)
	for name, native := range natives {
		properties[name] = sidecar.ValueOf(native)
	}
	return properties
}

// Show returns some properties of a node, with a space between them and null for any that it lacks.
func (g *Graph) Show(id string, names ...string) string {
	_, properties := g.Get(id)
	values := make([]string, len(names))
	for i, name := range names {
		values[i] = properties[name].Plain()
	}
	return strings.Join(values, " ")
}

// Plan returns the stored colors as "a=1 b=2".
func (g *Graph) Plan() string {
	var entries []string
	for _, key := range slices.Sorted(maps.Keys(g.ids)) {
		if color := g.Show(g.ids[key], "color"); color != "null" {
			entries = append(entries, key+"="+color)
		}
	}
	return strings.Join(entries, " ")
}

// Labels returns the nodes' labels other than N, as "a:Slot_1 b:Slot_2".
func (g *Graph) Labels() string {
	var entries []string
	for _, key := range slices.Sorted(maps.Keys(g.ids)) {
		labels, _ := g.Get(g.ids[key])
		for _, label := range labels {
			if label != "N" {
				entries = append(entries, key+":"+label)
			}
		}
	}
	return strings.Join(entries, " ")
}

// Value reads JSON in which single quotes may stand for double ones.
func Value(t testing.TB, text string) (value sidecar.Value) {
	t.Helper()
	if err := value.UnmarshalJSON([]byte(strings.ReplaceAll(text, "'", `"`))); err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return value
}

// Equal ends the test unless the values, printed with spaces between them, are what is wanted.
func Equal(t testing.TB, what, want string, got ...any) {
	t.Helper()
	if text := strings.TrimSuffix(fmt.Sprintln(got...), "\n"); text != want {
		t.Fatalf("%s: got %.2000s, want %s", what, text, want)
	}
}

// Mentions ends the test unless the value, printed, has each of the texts in it.
func Mentions(t testing.TB, got any, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if printed := fmt.Sprint(got); !strings.Contains(printed, text) {
			t.Fatalf("got %.4000s, want %q in it", printed, text)
		}
	}
}
