package jobfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ssld/ssld/sidecar"
)

// A message is a mistake or a warning, with the line that it is about.
type message struct {
	line int
	text string
}

func newMessage(line int, path []string, format string, args ...any) message {
	text := fmt.Sprintf(format, args...)
	if len(path) > 0 {
		text = strings.Join(path, ".") + ": " + text
	}
	return message{line, text}
}

// lineOf returns the line of a key, or of the nearest key above it that the file has.
func (d *document) lineOf(path []string) int {
	for len(path) > 0 && d.lines[pathKey(path)] == 0 {
		path = path[:len(path)-1]
	}
	return max(d.lines[pathKey(path)], 1)
}

// originOf returns the lines of a job's keys.
func (d *document) originOf(job string) *sidecar.Origin {
	own := pathKey([]string{"jobs", job})
	origin := &sidecar.Origin{Path: d.path, Lines: map[string]int{"": d.lines[own]}}
	for key, line := range d.lines {
		if within, found := strings.CutPrefix(key, own+pathSeparator); found {
			origin.Lines[strings.ReplaceAll(within, pathSeparator, ".")] = line
		}
	}
	return origin
}

// reject notes a mistake in a key, which keeps the file from loading.
func (d *document) reject(path []string, format string, args ...any) {
	d.rejectLine(d.lineOf(path), path, format, args...)
}

func (d *document) rejectLine(line int, path []string, format string, args ...any) {
	d.mistakes = append(d.mistakes, newMessage(line, path, format, args...))
}

// warn notes a key that is valid, but likely does something other than what was meant.
func (d *document) warn(path []string, text string) {
	d.warnings = append(d.warnings, newMessage(d.lineOf(path), path, "%s", text))
}

// format returns messages in the order of the file and without repeats, each as "path:line: key: text".
func (d *document) format(messages []message) []string {
	slices.SortFunc(messages, func(a, b message) int { return cmp.Or(a.line-b.line, strings.Compare(a.text, b.text)) })
	var all []string
	for _, m := range messages {
		all = append(all, fmt.Sprintf("%s:%d: %s", d.path, m.line, m.text))
	}
	return slices.Compact(all)
}

func (d *document) err() error {
	const most = 20
	if len(d.mistakes) == 0 {
		return nil
	}
	all := d.format(d.mistakes)
	return errors.New(strings.Join(all[:min(len(all), most)], "\n"))
}
