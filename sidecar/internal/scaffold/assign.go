package scaffold

// assign writes the kinds of resource, which are either all in the job or all suggested.
func (f *file) assign() {
	for i, r := range f.Resources {
		line := func(indent, yaml, remark string) {
			if r.Suggested {
				f.suggest(2, indent+yaml, remark)
			} else {
				f.set(2, indent+yaml, remark)
			}
		}
		if i == 0 {
			line("", "assign:", "give each node one of each of these, together with its color")
		}
		line("  ", scalar(r.Name)+":", "")
		nodes, remark := "label: "+scalar(r.Nodes.Label)+", key: "+scalar(r.Nodes.Key), "each takes one node at a time"
		if r.Nodes.Capacity != "" {
			nodes, remark = nodes+", capacity: "+scalar(r.Nodes.Capacity), "each takes the nodes whose weights fit"
		}
		line("    ", "nodes: {"+nodes+"}", remark)
		if r.Options != "" {
			line("    ", "options: "+scalar(r.Options), "leads to those that a node may have")
		}
		if r.Duration != "" {
			line("    ", "duration: "+scalar(r.Duration), "on that relationship: how long the node takes there")
		}
		line("    ", "write: {property: "+scalar(r.Write.Property)+"}", "gets each node's choice")
	}
}
