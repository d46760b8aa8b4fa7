package jobfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/ssld/ssld/adapters/files/charset"
	"github.com/ssld/ssld/sidecar"
)

// maxValues bounds what aliases can expand to, and maxDepth stops one that contains itself.
const (
	maxValues = 1_000_000
	maxDepth  = 50
)

// A document is a job file as JSON values, which is what a schema validates, with the line of each.
type document struct {
	path     string
	root     any
	lines    map[string]int // by pathKey
	values   int
	mistakes []message
	warnings []message
	// lookalikes are warnings too, by the pathKey of the palette or parameter that each is about.
	lookalikes map[string]message
	// noBreakSpaces marks the lines that have one, as text pasted from a web page may.
	noBreakSpaces map[int]bool
}

const pathSeparator = "\x00"

func pathKey(path []string) string { return strings.Join(path, pathSeparator) }

var (
	yamlError     = regexp.MustCompile(`^yaml: (?:line (\d+): )?(.*)`)
	markdownFence = regexp.MustCompile("(?m)^```")
	// The parser would read 0123 as the octal number 83.
	leadingZero = regexp.MustCompile(`^[-+]?0\d`)
)

func (d *document) parse(text []byte) {
	if !utf8.Valid(text) {
		text = []byte(charset.FromWindows1252(string(text)))
	}
	number := 0
	for line := range bytes.Lines(text) {
		if number++; bytes.ContainsRune(line, '\u00a0') {
			d.noBreakSpaces[number] = true
		}
	}
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	var first, second yaml.Node
	switch err := decoder.Decode(&first); {
	case errors.Is(err, io.EOF):
		d.rejectLine(1, nil, "the file is empty: it needs the key jobs, with at least one job")
	case err != nil:
		d.rejectSyntax(text, err)
	case !errors.Is(decoder.Decode(&second), io.EOF) && (len(second.Content) == 0 || second.Content[0].Tag != "!!null"):
		d.rejectLine(max(second.Line, 1), nil, "a second YAML document: put all jobs under the one key jobs")
	default:
		d.root = d.convert(first.Content[0], nil)
	}
}

func (d *document) rejectSyntax(text []byte, err error) {
	line, cause := 1, err.Error()
	if match := yamlError.FindStringSubmatch(cause); match != nil {
		_, _ = fmt.Sscan(match[1], &line) // the parser leaves out the number of the first line
		cause = match[2]
	}
	if strings.HasPrefix(cause, "unknown anchor") { // it goes on to quote the text, which may be a password
		cause = "a value starts with * but names no anchor"
	}
	advice := `indent with spaces, and put quotes around values that contain ": " or start with a symbol`
	switch {
	case markdownFence.Match(text):
		advice = "remove the lines of backticks, which belong to the page that the text was copied from"
	case d.noBreakSpaces[line] || d.noBreakSpaces[line-1]:
		advice = "replace the no-break space on this line, or on the one above, with a plain space"
	case strings.Contains(cause, "Unicode character escape"):
		advice = `write the character itself, since YAML has no surrogate pairs such as \ud83d\ude00`
	}
	d.rejectLine(line, nil, "not valid YAML at or below this line (%s): %s", cause, advice)
}

func (d *document) convert(node *yaml.Node, path []string) any {
	if d.values++; d.values > maxValues || len(path) > maxDepth {
		if len(d.mistakes) == 0 {
			d.rejectLine(node.Line, nil, "aliases expand to more than %d values or %d levels: write them out", maxValues, maxDepth)
		}
		d.values = maxValues
		return nil
	}
	switch node.Kind {
	case yaml.AliasNode:
		return d.convert(node.Alias, path)
	case yaml.SequenceNode:
		list := make([]any, len(node.Content))
		for i, element := range node.Content {
			elementPath := append(slices.Clip(path), fmt.Sprint(i))
			d.lines[pathKey(elementPath)] = element.Line
			list[i] = d.convert(element, elementPath)
		}
		return list
	case yaml.MappingNode:
		mapping := map[string]any{}
		d.merge(mapping, node, path, 0)
		return mapping
	default:
		value := d.convertScalar(node, path)
		if number, ok := value.(json.Number); ok {
			d.noteLookalike(node, path, number)
		}
		return value
	}
}

// merge adds the keys of node that mapping does not have yet: first its own, then those that "<<" brings in.
func (d *document) merge(mapping map[string]any, node *yaml.Node, path []string, depth int) {
	if d.values++; depth > maxDepth || d.values > maxValues || node.Kind == yaml.ScalarNode {
		d.rejectLine(node.Line, path, `"<<" must name a mapping, and not one that contains it`)
		d.values = maxValues
		return
	}
	sources := node.Content
	switch node.Kind {
	case yaml.AliasNode:
		sources = []*yaml.Node{node.Alias}
	case yaml.MappingNode:
		sources = nil
		own := map[string]int{}
		for pair := range slices.Chunk(node.Content, 2) {
			key, keyPath := pair[0], append(slices.Clip(path), pair[0].Value)
			_, known := mapping[key.Value]
			switch {
			case key.Tag == "!!merge":
				sources = append(sources, pair[1])
			case own[key.Value] > 0:
				d.rejectLine(key.Line, keyPath, "this key is on line %d already: keep one", own[key.Value])
			case !known:
				d.lines[pathKey(keyPath)] = key.Line
				mapping[key.Value] = d.convert(pair[1], keyPath)
			}
			own[key.Value] = key.Line
		}
	default:
	}
	for _, source := range sources {
		if d.values < maxValues {
			d.merge(mapping, source, path, depth+1)
		}
	}
}

func (d *document) convertScalar(node *yaml.Node, path []string) any {
	var (
		truth  bool
		whole  int64
		number float64
	)
	switch {
	case node.Tag == "!!str" || node.Tag == "!!timestamp":
		return node.Value
	case node.Tag == "!!null":
		return nil
	case node.Tag == "!!bool" && node.Decode(&truth) == nil:
		return truth
	case leadingZero.MatchString(node.Value):
	case node.Tag == "!!int" && node.Decode(&whole) == nil:
		return json.Number(fmt.Sprint(whole))
	case node.Tag == "!!float" && node.Decode(&number) == nil:
		value := sidecar.ValueOf(number)
		// In a setting, 3.0 is 3. In the user's own values it stays a float, which Cypher divides differently.
		if whole, ok := value.Whole(); ok && ownValueKey(path) == nil {
			value = sidecar.ValueOf(whole)
		}
		if _, finite := value.Number(); finite {
			return json.Number(value.String())
		}
	}
	d.rejectLine(node.Line, path, "this is neither text nor a plain number: put quotes around text, and no zero in front of a number")
	return nil
}
