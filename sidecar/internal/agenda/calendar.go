package agenda

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/ssld/ssld/sidecar/internal/roster"
)

// Calendar returns the items that have a date, as RFC 5545 says. The Go libraries for that either do not fold their lines or leave a
// carriage return unescaped, which lets a key begin a property of its own.
func (a *Agenda) Calendar() string {
	const inUTC, date = "20060102T150405Z", "20060102"
	lines := []string{
		"BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//ssld//agenda//EN", "X-WR-CALNAME:" + text(a.Job.Name+": "+a.Title()),
		// A calendar must have some component, even if it has no event.
		"BEGIN:VTIMEZONE", "TZID:UTC", "BEGIN:STANDARD", "DTSTART:19700101T000000", "TZOFFSETFROM:+0000", "TZOFFSETTO:+0000", "END:STANDARD", "END:VTIMEZONE",
	}
	for _, item := range a.Items {
		if item.Start.IsZero() {
			continue
		}
		stamp := item.ChangedAt
		if stamp.IsZero() { // it has not changed since the job has had agendas
			stamp = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)
		}
		lines = append(lines, "BEGIN:VEVENT", fmt.Sprintf("UID:%.16x@ssld", sha256.Sum256([]byte(a.Job.Name+"\n"+roster.Spell(item.Key)))),
			"DTSTAMP:"+stamp.UTC().Format(inUTC), fmt.Sprint("SEQUENCE:", item.Sequence), "SUMMARY:"+text(item.Key.Plain()))
		start, end := ":"+item.Start.UTC().Format(inUTC), ":"+item.End.UTC().Format(inUTC)
		if item.WholeDays {
			start, end = ";VALUE=DATE:"+item.Start.Format(date), ";VALUE=DATE:"+item.End.Format(date)
		}
		if lines = append(lines, "DTSTART"+start); end != start {
			lines = append(lines, "DTEND"+end)
		}
		if places := slices.DeleteFunc(slices.Clone(item.Resources), func(name string) bool { return name == "" }); len(places) > 0 {
			lines = append(lines, "LOCATION:"+text(strings.Join(places, ", ")))
		}
		lines = append(lines, "END:VEVENT")
	}
	var feed strings.Builder
	for _, line := range append(lines, "END:VCALENDAR") {
		fold(&feed, line)
	}
	return feed.String()
}

var textEscapes = strings.NewReplacer(`\`, `\\`, ";", `\;`, ",", `\,`, "\r\n", `\n`, "\r", `\n`, "\n", `\n`)

// text escapes a user's, and drops the control characters that a calendar cannot hold.
func text(plain string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, textEscapes.Replace(plain))
}

// fold breaks a line between characters.
func fold(feed *strings.Builder, line string) {
	const maxOctets = 75
	octets := 0
	for _, r := range line {
		if octets += len(string(r)); octets > maxOctets {
			feed.WriteString("\r\n ")
			octets = 1 + len(string(r))
		}
		feed.WriteRune(r)
	}
	feed.WriteString("\r\n")
}
