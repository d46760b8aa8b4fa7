// Package amount writes real numbers, such as penalties, for people.
package amount

import "strconv"

// Format writes a number without an exponent, and without the noise that adding fractions leaves in its last digits.
func Format(number float64) string {
	const digits = 12
	if number < 1e12 {
		number, _ = strconv.ParseFloat(strconv.FormatFloat(number, 'g', digits, 64), 64)
	}
	return strconv.FormatFloat(number, 'f', -1, 64)
}
