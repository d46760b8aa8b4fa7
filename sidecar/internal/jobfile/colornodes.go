package jobfile

import (
	"slices"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/cypher"
)

// checkColorNodes applies the rules about colors.nodes and write.relationship.
func (c *jobChecker) checkColorNodes() {
	job, colors := c.job, c.job.Colors
	if colors.Nodes == nil {
		if job.Write.Relationship != "" {
			c.reject("write.relationship", "a relationship needs a node to lead to: add colors.nodes, such as {label: Slot, key: name}")
		}
		return
	}
	if colors.Values != nil || colors.Range != nil {
		c.reject("colors.nodes", "nodes takes the place of values and range: keep one of them")
	}
	if colors.Properties != nil {
		c.reject("colors.properties", "with colors.nodes, by and color read the properties of those nodes: store the values there, and remove this")
	}
	if label := colors.Nodes.Label; label == job.Nodes.Label || slices.Contains(sidecar.RecordLabels(), label) {
		c.reject("colors.nodes.label", "%s is the label of the nodes to color, or of ssld's own records: name a label that only the colors have", label)
	}
	c.checkPredicate("colors.nodes.where", colors.Nodes.Where)
	for _, scan := range job.Scans() {
		types := append(cypher.Types(scan.Match), scan.Relationship+scan.Shared)
		if kind := job.Write.Relationship; kind != "" && slices.Contains(types, kind) {
			c.reject("write.relationship", "%q is also %s, so each plan would change what the job asks for: write another type", kind, scan.Key)
		}
	}
}
