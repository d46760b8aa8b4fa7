package discover

import (
	"fmt"
	"slices"
)

// separateOptions takes out the sources whose relationships list what a node may use, and not what it occupies. A name such
// as CAN_RUN_ON tells, and so does a step of a schedule that has a duration of its own on each of several machines.
func (s *Survey) separateOptions() {
	var kinds []string
	for _, label := range s.Labels {
		ordered := slices.ContainsFunc(label.Sources, func(source Source) bool { return source.Before })
		for _, source := range label.Sources {
			if source.several && (hasWord(source.Name, optionWords) || ordered && source.timed != "") {
				kinds = append(kinds, source.Name)
			}
		}
	}
	for _, label := range s.Labels {
		label.Sources = slices.DeleteFunc(label.Sources, func(source Source) bool {
			isOptions := source.Kind == Shared && slices.Contains(kinds, source.Name)
			if isOptions {
				label.Options = append(label.Options, source)
			}
			return isOptions
		})
	}
}

// noteOptions says why a list of options is left out, or what it means that the user asked for it.
func (p *Proposal) noteOptions() {
	for _, source := range p.Label.Options {
		meaning := fmt.Sprintf("%q seems to list options, and as a shared entry it makes each node occupy all of its options at once", source.Name)
		if slices.Contains(p.Sources, source) {
			p.note("%s", meaning)
		} else if !slices.ContainsFunc(p.Resources, func(r Resource) bool { return r.Options == source.Name }) {
			p.note("%s, so it is left out. To choose among them, name it in assign.NAME.options, which needs relationships that lead to nodes with a key", meaning)
		}
	}
}
