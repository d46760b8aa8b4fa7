package e2e

import (
	"bytes"
	"encoding/json"
	"io"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/cli"
)

func TestReleasedJSON(t *testing.T) {
	printed := func(args ...string) []byte {
		var stdout bytes.Buffer
		a := wired(cli.App{Stdin: strings.NewReader("a,b\n"), Stdout: &stdout, Stderr: io.Discard, Getenv: func(string) string { return "" }})
		a.Execute(t.Context(), append(args, "--json"))
		return stdout.Bytes()
	}
	// The URI is refused before anything is dialed, and a failed run prints its report too.
	job := []string{"--label", "N", "--relationship", "C", "--property", "color", "--uri", "no scheme"}
	today := promises{}
	today.addJSON(t, "run", append(encodedSamples[cli.RunReport](t), printed(append([]string{"run"}, job...)...)))
	today.addJSON(t, "undo", append(encodedSamples[cli.RunReport](t), printed(append([]string{"undo"}, job...)...)))
	today.addJSON(t, "color", append(encodedSamples[cli.ColorReport](t), printed("color", "-", "--attempts", "1")))
	today.addJSON(t, "check", encodedSamples[cli.CheckReport](t))
	today.addJSON(t, "apply", append(encodedSamples[cli.RunReport](t), printed(append([]string{"apply", "-"}, job...)...)))
	today.addJSON(t, "explain", encodedSamples[cli.JobReport](t))
	today.addJSON(t, "explain KEY", encodedSamples[cli.NodeReport](t))
	today.addJSON(t, "publish", encodedSamples[cli.RunReport](t))
	today.addJSON(t, "restore", encodedSamples[cli.RunReport](t))
	today.addJSON(t, "drafts", encodedSamples[cli.DraftsReport](t))
	today.addJSON(t, "diff", encodedSamples[cli.DiffReport](t))
	today.addJSON(t, "agenda", encodedSamples[cli.AgendaReport](t))
	for _, command := range commandTree(t).Commands() {
		if command.Flag("json") != nil && today[command.Name()+" $"] == nil {
			t.Errorf("the JSON of %s would go unguarded: add its report above", command.Name())
		}
	}
	today.requireReleased(t, "json.txt")
}

// A fullness says how much of a sample is filled in. Together, the samples show each field with and without a value.
type fullness int

const (
	emptyLists fullness = iota
	zeroEntries
	everyField
)

var fullnesses = []fullness{emptyLists, zeroEntries, everyField}

const (
	// usersValue stands for a key or a color from the user's graph, which may be of any JSON type.
	usersValue = "the user's value"
	// usersKey is the key in a map whose keys are data.
	usersKey = "a"
)

func sampleOf[T any](f fullness) (sample T) {
	f.fill(reflect.ValueOf(&sample).Elem())
	return sample
}

func encodedSamples[T any](t *testing.T) (bodies [][]byte) {
	t.Helper()
	for _, f := range fullnesses {
		body, err := json.Marshal(sampleOf[T](f))
		if err != nil {
			t.Fatal(err)
		}
		bodies = append(bodies, body)
	}
	return bodies
}

// fullValues has fractions wherever they can occur, since JSON shows a whole float as an integer.
var fullValues = []any{sidecar.ValueOf(usersValue), time.Unix(1e9, 0), 1500 * time.Millisecond, sidecar.Duration(1500 * time.Millisecond)}

func (f fullness) fill(v reflect.Value) {
	if i := slices.IndexFunc(fullValues, func(full any) bool { return reflect.TypeOf(full) == v.Type() }); i >= 0 {
		f.set(v, fullValues[i])
		return
	}
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		for field, value := range v.Fields() {
			if f == emptyLists && strings.Contains(field.Tag.Get("json"), ",omitzero") {
				continue // an empty list is not zero, so the field would seem to be always present
			}
			if field.IsExported() || field.Anonymous && value.Kind() == reflect.Struct {
				f.fill(value)
			}
		}
	case kind == reflect.Array:
		for i := range v.Len() {
			f.fill(v.Index(i))
		}
	case kind == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 0, 1))
		if f != emptyLists {
			v.Set(reflect.Append(v, f.entry(v.Type()), emptyLists.entry(v.Type())))
		}
	case kind == reflect.Map:
		v.Set(reflect.MakeMap(v.Type()))
		if f != emptyLists && v.Type().Key().Kind() == reflect.String {
			v.SetMapIndex(reflect.ValueOf(usersKey).Convert(v.Type().Key()), f.entry(v.Type()))
		}
	case kind == reflect.Pointer && f == everyField:
		v.Set(f.entry(v.Type()).Addr())
	case kind == reflect.String:
		f.set(v, "text")
	case kind == reflect.Bool:
		f.set(v, true)
	case v.CanInt() || v.CanUint() || v.CanFloat():
		f.set(v, 1.5)
	}
}

func (f fullness) entry(container reflect.Type) reflect.Value {
	entry := reflect.New(container.Elem()).Elem()
	f.fill(entry)
	return entry
}

func (f fullness) set(v reflect.Value, full any) {
	if f == everyField {
		v.Set(reflect.ValueOf(full).Convert(v.Type()))
	}
}

// addJSON adds the type of each field in some bodies, and whether every one of them has it.
func (p promises) addJSON(t *testing.T, subject string, bodies [][]byte) {
	t.Helper()
	values := make([]any, len(bodies))
	for i, body := range bodies {
		if err := json.Unmarshal(body, &values[i]); err != nil {
			t.Fatalf("%s: %v in %q", subject, err, body)
		}
	}
	p.addValues(subject+" $", values)
}

func (p promises) addValues(path string, values []any) {
	types, fields, objects := map[string]bool{}, map[string][]any{}, 0
	var items []any
	for _, value := range values {
		types[jsonTypeOf(value)] = true
		switch value := value.(type) {
		case []any:
			items = append(items, value...)
		case map[string]any:
			objects++
			for name, field := range value {
				fields[name] = append(fields[name], field)
			}
		}
	}
	if types["number"] {
		delete(types, "integer")
	}
	if types["any"] {
		types = map[string]bool{"any": true}
	}
	p.add(path, strings.Join(slices.Sorted(maps.Keys(types)), " or "))
	if items != nil {
		p.addValues(path+"[]", items)
	}
	if entries := fields[usersKey]; entries != nil {
		p.addValues(path+".*", entries)
		return
	}
	for name, seen := range fields {
		if p.addValues(path+"."+name, seen); len(seen) == objects {
			p.add(path+"."+name, "always present")
		}
	}
}

func jsonTypeOf(value any) string {
	switch value := value.(type) {
	case bool:
		return "boolean"
	case float64:
		if value == float64(int64(value)) {
			return "integer"
		}
		return "number"
	case string:
		if _, err := time.Parse(time.RFC3339, value); err == nil {
			return "date-time"
		} else if value == usersValue {
			return "any"
		}
		return "string"
	case []any:
		return "array"
	case map[string]any:
		return "object"
	}
	return "null"
}
