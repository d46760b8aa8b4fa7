// Package cypher finds the names in the pieces of Cypher that a job holds. It parses nothing: what a piece means, and
// whether it is valid, is for the server to say.
package cypher

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

type tokenKind int

const (
	symbol tokenKind = iota
	word             // a keyword, a number or a name
	quotedName
	text
)

// A token is a part of some Cypher, from one byte up to another.
type token struct {
	kind tokenKind
	// value is without any quotes.
	value      string
	begin, end int
	// depth counts the brackets around the token, which for a bracket leaves out its own pair.
	depth int
}

// tokens are in the order of their text.
type tokens []token

// at returns a token that is nothing if the index is out of range.
func (t tokens) at(index int) token {
	if index < 0 || index >= len(t) {
		return token{}
	}
	return t[index]
}

func (t token) isName() bool { return t.kind == word || t.kind == quotedName }

// is reports whether the token is one of some symbols.
func (t token) is(symbols string) bool {
	return t.kind == symbol && t.value != "" && strings.Contains(symbols, t.value)
}

func (t token) isKeyword(keyword string) bool {
	return t.kind == word && strings.EqualFold(t.value, keyword)
}

// lexeme has a group for what is passed over, for a word, a quoted name and a text. All else is a symbol.
var lexeme = regexp.MustCompile(`(?s)([\s\pZ]+|//[^\n]*|/\*.*?\*/)|([\pL\pN\pM_]+)|(` + "`(?:[^`]|``)*`" + `)|('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")|/\*|.`)

const opening, closing = "([{", ")]}"

// split returns all tokens, and the first mistake in the quotes or the brackets.
func split(source string) (all tokens, err error) {
	var open []string
	fail := func(format string, args ...any) {
		if err == nil {
			err = fmt.Errorf(format, args...)
		}
	}
	for _, match := range lexeme.FindAllStringSubmatchIndex(source, -1) {
		t := token{value: source[match[0]:match[1]], begin: match[0], end: match[1], depth: len(open)}
		switch {
		case match[2] >= 0:
			continue
		case match[4] >= 0:
			t.kind = word
		case match[6] >= 0:
			t.kind, t.value = quotedName, strings.ReplaceAll(t.value[1:len(t.value)-1], "``", "`")
		case match[8] >= 0:
			t.kind, t.value = text, t.value[1:len(t.value)-1]
		case t.value == "/*" || t.is("'\"`"):
			fail("a %s is never closed", t.value)
		case t.is(opening):
			open = append(open, t.value)
		case !t.is(closing):
		case len(open) == 0 || strings.Index(opening, open[len(open)-1]) != strings.Index(closing, t.value):
			fail("a %s closes nothing", t.value)
		default:
			open, t.depth = open[:len(open)-1], t.depth-1
		}
		all = append(all, t)
	}
	if len(open) > 0 {
		fail("a %s is never closed", open[len(open)-1])
	}
	return all, err
}

// CheckExpression returns an error for text that would not stay within the brackets that a statement puts around it.
func CheckExpression(expression string) error {
	all, err := split(expression)
	switch {
	case err != nil:
		return fmt.Errorf("%w: check its quotes and brackets", err)
	case len(all) == 0:
		return errors.New("there is nothing here but a comment: give an expression")
	}
	return nil
}
