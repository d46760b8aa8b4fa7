package cypher

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Pattern is what follows MATCH, as far as its variables go.
type Pattern struct {
	// Nodes and Relationships list the variables of each kind.
	Nodes, Relationships []string
	// parts has the nodes' variables in each of the paths that commas divide.
	parts [][]string
}

// clauses are the keywords with which a text would go on beyond a pattern.
var clauses = strings.Fields(`CALL CREATE DELETE DETACH FILTER FINISH FOREACH INSERT LET LIMIT LOAD MATCH MERGE NEXT NODETACH OFFSET OPTIONAL
	ORDER REMOVE RETURN SET SKIP UNION UNWIND USE USING WITH`)

// ReadPattern returns the variables that it can find, and an error if the text is anything more than a pattern.
func ReadPattern(source string) (Pattern, error) {
	t, err := split(source)
	if err != nil {
		err = fmt.Errorf("%w: check its quotes and brackets", err)
	}
	p := Pattern{parts: make([][]string, 1)}
	inner := -1 // the depth from which tokens belong to a map, a relationship or a predicate, or -1
	for i, token := range t {
		if token.depth < inner {
			inner = -1
		}
		switch before := t.at(i - 1); {
		case inner >= 0:
		case token.depth == 0 && token.is(","):
			p.parts = append(p.parts, nil)
		case token.depth == 0 && (token.is(";") || token.kind == word && !t.at(i+1).is("=")):
			if err == nil {
				err = checkKeyword(strings.ToUpper(token.value), i == 0)
			}
		case token.isKeyword("WHERE"):
			inner = token.depth
		case token.is("{["):
			if inner = token.depth + 1; token.is("[") && t.at(i+1).isName() && !t.at(i+1).isKeyword("WHERE") {
				p.Relationships = append(p.Relationships, t[i+1].value)
			}
		case token.isName() && before.is("(") && !t.at(i-2).is(":&|!") && !t.at(i+1).is("="):
			p.Nodes, p.parts[len(p.parts)-1] = append(p.Nodes, token.value), append(p.parts[len(p.parts)-1], token.value)
		}
	}
	return p, err
}

func checkKeyword(keyword string, isFirst bool) error {
	switch {
	case keyword == "MATCH" && isFirst:
		return errors.New("leave out the word MATCH, and give only the pattern")
	case keyword == "WHERE":
		return errors.New("this takes only a pattern: move what follows WHERE to the key where")
	case keyword == ";" || slices.Contains(clauses, keyword):
		return fmt.Errorf("this takes only a pattern, which reads and never writes: take out %s and what follows it, or for more clauses use query", keyword)
	}
	return nil
}

// HasNode reports whether a variable stands for a node of the pattern.
func (p Pattern) HasNode(variable string) bool { return slices.Contains(p.Nodes, variable) }

// IsConnected reports whether relationships lead from any node of the pattern to all others.
func (p Pattern) IsConnected() bool {
	reached, rest := slices.Clone(p.parts[0]), slices.Clone(p.parts[1:])
	for len(rest) > 0 {
		next := slices.IndexFunc(rest, func(part []string) bool {
			return slices.ContainsFunc(part, func(variable string) bool { return slices.Contains(reached, variable) })
		})
		if next < 0 {
			return false
		}
		reached = append(reached, rest[next]...)
		rest = slices.Delete(rest, next, next+1)
	}
	return true
}
