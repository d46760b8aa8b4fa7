package cypher

import (
	"fmt"
	"strings"
	"testing"
)

func TestReadPatternFindsTheVariables(t *testing.T) {
	for source, want := range map[string]string{
		"(n)<-[:A]-()<-[r:B {x: size(source)}]-(shared:S)":              "[n shared] [r] true",
		"(`n`:A:(B|C))-[`r`*1..3]-(shared WHERE size(target) > 0)":      "[n shared] [r] true",
		"(source)-->(c), (target)-->(d), (d)--(c) // (n)":               "[source c target d d c] [] true",
		"(source {name: '), (n'}), (target)":                            "[source target] [] false",
		"set = (n) ((a)-[:A]->(b) WHERE (a.x) > 1){1,2} (shared)":       "[n a b shared] [] true",
		"ANY SHORTEST (source)-[WHERE (1 = 1)]-+(target) /* RETURN */ ": "[source target] [] true",
	} {
		p, err := ReadPattern(source)
		if got := fmt.Sprint(p.Nodes, p.Relationships, p.IsConnected()); got != want || err != nil {
			t.Errorf("%s: got %s, %v, want %s", source, got, err, want)
		}
	}
}

func TestReadPatternRefusesMoreThanAPattern(t *testing.T) {
	for source, want := range map[string]string{
		"match (n)--(shared)":             "leave out the word MATCH",
		"(n)--(shared) where n.x":         "to the key where",
		"(n)--(shared) SET n.x = 1":       "take out SET",
		"(n)--(shared) DETACH DELETE n":   "take out DETACH",
		"(n)--(shared);":                  "take out ;",
		"(n)--(shared) } RETURN 1 //":     "a } closes nothing",
		"(n)-[:A)-(shared)":               "a ) closes nothing",
		"(n)--(shared {a: 'b})":           "a ' is never closed",
		"(n)--(shared) /* to be finished": "a /* is never closed",
	} {
		if _, err := ReadPattern(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", source, err, want)
		}
	}
}

func TestPropertiesAreFoundAndReplacedOnlyWhereTheyAreRead(t *testing.T) {
	const source = "n.a + n . `b c` + n['a'] + l[1..n.a] + n.other + m.a + x.n.a + $n.a + size('n.a') // n.a"
	if all, inMaps := Properties(source, "n"); fmt.Sprint(all, inMaps) != "[a b c other] []" {
		t.Errorf("got %q and %q", all, inMaps)
	}
	got := Replace(source, "n", map[string]string{"a": "A", "b c": "B"})
	if want := "A + B + A + l[1..A] + n.other + m.a + x.n.a + $n.a + size('n.a') // n.a"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if _, inMaps := Properties("EXISTS { (n:L {a: {x: 1}, b: m.y})--(m {z: 1}) } AND n {.c, own: 1} IS NOT NULL", "n"); fmt.Sprint(inMaps) != "[a b c]" {
		t.Errorf("got %q", inMaps)
	}
}

func TestTypesAreThoseOfRelationships(t *testing.T) {
	if got := fmt.Sprint(Types("(n:L)-[r:A|`B c` {k: v}]->()<-[:D*2 WHERE x:M]-() WHERE l[a:N]")); got != "[A B c D]" {
		t.Error(got)
	}
}

func TestAnExpressionMustStayInItsBrackets(t *testing.T) {
	for source, valid := range map[string]bool{"(1) + ')' // )": true, "1) SET n.x = (1": false, "// nothing": false, `'a\'`: false} {
		if err := CheckExpression(source); (err == nil) != valid {
			t.Errorf("%s: got %v", source, err)
		}
	}
}
