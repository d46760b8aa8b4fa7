package suggest

import (
	"fmt"
	"regexp"
	"strings"
)

const isText = "which is text, as LOAD CSV leaves every value: convert it with "

var (
	number = regexp.MustCompile(`^\s*[-+]?\d+(\.\d+)?\s*$`)
	// A list of numbers as a cell holds it, perhaps in brackets. The second group is the separator.
	numbers = regexp.MustCompile(`^\s*(\[?)\s*[-+]?[\d.]+(\s*[,;|]|\s|\s*\])[-+\d.,;|\s]*\]?\s*$`)
)

// Conversion tells how Cypher turns text into the number or the numbers that it spells. It is a clause that follows the
// value in a message, or "" if the text spells no number.
func Conversion(text string) string {
	if number.MatchString(text) {
		return isText + converter(text) + "(value)"
	}
	match := numbers.FindStringSubmatch(text)
	if match == nil {
		return ""
	}
	value, separator := "value", strings.TrimSpace(match[2])
	if match[1] != "" {
		value = "replace(replace(value, '[', ''), ']', '')"
	}
	if separator == "" || separator == "]" {
		separator = " "
	}
	return fmt.Sprintf("%s[x IN split(%s, '%s') | %s(trim(x))]", isText, value, separator, converter(text))
}

// ListConversion is Conversion for a list of texts that each spell a number.
func ListConversion(texts []string) string {
	for _, text := range texts {
		if !number.MatchString(text) {
			return ""
		}
	}
	return "which holds text, as LOAD CSV and split leave it: convert it with [x IN value | " + converter(strings.Join(texts, "")) + "(x)]"
}

func converter(text string) string {
	if strings.Contains(text, ".") {
		return "toFloat"
	}
	return "toInteger"
}
