package jobfile

import (
	"slices"
	"strings"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/cypher"
)

// checkFinder applies the rules about an entry's match and its where.
func (c *jobChecker) checkFinder(path []string, entry sidecar.Entry) {
	if entry.Where != "" && entry.Query != "" {
		c.rejectAt(path, "where", "where narrows a pattern, and a query has none: move the predicate into the query")
	} else if entry.Where != "" {
		c.checkExpression(path, "where", entry.Where)
	}
	for key, source := range map[string]string{"match": entry.Match, "where": entry.Where} {
		for _, variable := range []string{sidecar.MemberVariable, sidecar.SourceVariable, sidecar.TargetVariable} {
			c.checkReadsNoComputed(path, key, source, variable, c.job.Nodes.Compute, "")
		}
	}
	if entry.Match == "" {
		return
	}
	pattern, err := cypher.ReadPattern(entry.Match)
	var ends []string
	for _, variable := range []string{sidecar.MemberVariable, sidecar.SharedVariable, sidecar.SourceVariable, sidecar.TargetVariable} {
		if pattern.HasNode(variable) {
			ends = append(ends, variable)
		}
	}
	switch named := strings.Join(ends, " and "); {
	case err != nil:
		c.rejectAt(path, "match", "%v", err)
	case named != "n and shared" && named != "source and target":
		c.rejectAt(path, "match", "the pattern's nodes are %q: name either n and shared, as in (n)<-[:SITS]-(shared), "+
			"or source and target, as in (source)-[:NEXT]->(target)", pattern.Nodes)
	case !slices.Contains(pattern.Relationships, sidecar.LinkVariable):
		for _, amount := range entry.Amounts() {
			if amount.Property != "" {
				c.rejectAt(path, amount.Key, "%q is read from the relationship r, and the pattern has none: name one so, as in -[r:TYPE]->", amount.Property)
			}
		}
	}
}

// checkComputed applies the rules about compute and fits.
func (c *jobChecker) checkComputed() {
	nodes := c.job.Nodes
	c.checkExpressions([]string{"nodes"}, nodes.Compute, nodes.Where)
	if nodes.Compute.Has(c.job.Write.Property) {
		c.reject("write.property", "%q is also under nodes.compute, and what is computed is never stored: write to another property", c.job.Write.Property)
	}
	if colors := c.job.Colors.Nodes; colors != nil {
		c.checkColorExpressions([]string{"colors", "nodes"}, []string{"colors", "nodes"}, colors)
	}
}

// checkColorExpressions is for the nodes of the colors or of some resources, which are at one path and have their fits at another.
func (c *jobChecker) checkColorExpressions(nodesPath, path []string, colors *sidecar.ColorNodes) {
	if c.checkExpressions(nodesPath, colors.Compute, colors.Where); colors.Fits == "" {
		return
	}
	c.checkExpression(path, "fits", colors.Fits)
	for variable, computed := range map[string]*sidecar.Expressions{sidecar.MemberVariable: c.job.Nodes.Compute, sidecar.ColorVariable: colors.Compute} {
		_, inMaps := cypher.Properties(colors.Fits, variable)
		if i := slices.IndexFunc(inMaps, computed.Has); i >= 0 {
			c.rejectAt(path, "fits", "%q is computed, and a map sees only stored properties: compare %s.%[1]s in place of that", inMaps[i], variable)
		}
	}
}

// checkExpressions is for the compute and the where of the nodes at a path.
func (c *jobChecker) checkExpressions(path []string, computed *sidecar.Expressions, where string) {
	c.checkReadsNoComputed(path, "where", where, sidecar.MemberVariable, computed, "")
	path = append(slices.Clip(path), "compute")
	for _, name := range computed.Names() {
		if !isVisible(name) {
			c.rejectAt(path[:len(path)-1], "compute", "a name must be visible text on one line, unlike %.80q", name)
		}
		expression, _ := computed.Of(name)
		c.checkExpression(path, name, expression)
		c.checkReadsNoComputed(path, name, expression, sidecar.MemberVariable, computed, name)
	}
}

func (c *jobChecker) checkExpression(path []string, key, expression string) {
	if whereKeyword.MatchString(expression) {
		c.rejectAt(path, key, "leave out the word WHERE, and give only what follows it")
	} else if err := cypher.CheckExpression(expression); err != nil {
		c.rejectAt(path, key, "%v", err)
	}
}

// checkReadsNoComputed refuses Cypher that would read a stored property where it seems to read a computed one. An expression
// may read the property with its own name, which it then stands in for.
func (c *jobChecker) checkReadsNoComputed(path []string, key, source, variable string, computed *sidecar.Expressions, own string) {
	names, _ := cypher.Properties(source, variable)
	for _, name := range names {
		if name != own && computed.Has(name) {
			c.rejectAt(path, key, "%s.%s is computed, and no Cypher but fits sees computed values: repeat its expression here", variable, name)
		}
	}
}

// noteUnusedComputed rejects the expressions that nothing names.
func (c *jobChecker) noteUnusedComputed() {
	job := c.job
	note := func(path []string, computed *sidecar.Expressions, variable string, named []string, fits ...string) {
		inFits, _ := cypher.Properties(strings.Join(fits, "\n"), variable)
		for _, name := range computed.Names() {
			if !slices.Contains(named, name) && !slices.Contains(inFits, name) {
				c.rejectAt(path, name, "no setting names this value as a property of these nodes, so it has no effect")
			}
		}
	}
	allFits := []string{job.Fits()}
	for name, kind := range job.Assign {
		allFits = append(allFits, kind.Fits)
		note([]string{"assign", name, "nodes", "compute"}, kind.Nodes.Compute, sidecar.ColorVariable, job.ResourceJob(name).ColorProperties(), kind.Fits)
	}
	note([]string{"nodes", "compute"}, job.Nodes.Compute, sidecar.MemberVariable, job.NodeProperties(), allFits...)
	if colors := job.Colors.Nodes; colors != nil {
		note([]string{"colors", "nodes", "compute"}, colors.Compute, sidecar.ColorVariable, append(job.ColorProperties(), colors.Key), colors.Fits)
	}
}
