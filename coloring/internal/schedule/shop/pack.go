package shop

import "slices"

// Pack is for a schedule whose span is the least there is, since a pin or a list holds some node that far out. It ends all
// other work as early as it can, within that span. The settings' Enough is ignored, and Improved is not called.
func (s *Search) Pack(settings Settings) {
	span, whole := s.makespan(s.best), s.Model
	held := whole.withoutTies().heldBack(span)
	if held == nil {
		return
	}
	packing := &Search{Model: whole.endingWithout(held, span), best: s.best}
	packing.schedule = packing.newSchedule()
	settings.Enough, settings.Improved = float64(packing.withoutTies().bounds().Span), func([]int32, string) {}
	packing.minimize(settings, goal{horizon: 2 * span})
	s.best, s.Rounds = packing.best, s.Rounds+packing.Rounds
}

// heldBack marks the nodes that have only one start, and those that a date keeps from ending when the work could be over without any
// dates. It returns nil unless one of them must end at a span, and some other node is left.
func (m *Model) heldBack(span int) []bool {
	if !m.dated {
		return nil
	}
	undated := *m
	undated.release, undated.deadline = make([]int, len(m.release)), slices.Repeat([]int{never}, len(m.deadline))
	over, heads := undated.bounds().Span/m.unit, m.heads()
	held, decides := make([]bool, len(heads)), false
	for node, head := range heads {
		held[node] = m.fixed(int32(node)) || head+m.duration[node] > over
		decides = decides || head+m.duration[node] == span
	}
	if span <= over || !decides || !slices.Contains(held, false) {
		return nil
	}
	return held
}

// endingWithout returns the model whose makespan is a span plus the last end of the nodes that are not held. Those that are
// end within the span.
func (m *Model) endingWithout(held []bool, span int) *Model {
	packed := *m
	packed.delivery, packed.deadline = make([]int, len(held)), slices.Clone(m.deadline)
	for node := range int32(len(held)) {
		if task := m.task(node); held[node] {
			packed.deadline[task] = min(m.deadline[task], span-m.length(task))
		} else {
			packed.delivery[node] = span
		}
	}
	if m.untied != nil {
		packed.untied = m.untied.endingWithout(held, span)
	}
	return &packed
}
