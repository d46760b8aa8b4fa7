package sidecar

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// A Value is a property or a parameter as a user gave it. The zero Value is null.
type Value struct {
	native any // nil, bool, int64, float64, string, []any or map[string]any; or a type that only the database knows
}

// ValueOf wraps what a database driver decoded.
func ValueOf(native any) Value { return Value{native} }

// Native returns the value in the form that a database driver encodes.
func (v Value) Native() any { return v.native }

// IsNull reports whether the value is absent.
func (v Value) IsNull() bool { return v.native == nil }

// Number returns the value if it is a finite number.
func (v Value) Number() (float64, bool) {
	switch number := v.native.(type) {
	case int64:
		return float64(number), true
	case float64:
		return number, !math.IsNaN(number) && !math.IsInf(number, 0)
	}
	return 0, false
}

// Whole returns the value if it is a whole number, written as 3 or as 3.0.
func (v Value) Whole() (int64, bool) {
	if whole, ok := v.native.(int64); ok {
		return whole, true
	}
	number, ok := v.Number()
	return int64(number), ok && number == math.Trunc(number) && math.Abs(number) <= 1<<53
}

// Text returns the value if it is a string.
func (v Value) Text() (string, bool) {
	text, ok := v.native.(string)
	return text, ok
}

// Bool returns the value if it is true or false.
func (v Value) Bool() (value, ok bool) {
	value, ok = v.native.(bool)
	return value, ok
}

// List returns the elements of a list, and any other value as a list of one.
func (v Value) List() []Value {
	natives, ok := v.native.([]any)
	if !ok {
		return []Value{v}
	}
	elements := make([]Value, len(natives))
	for i, native := range natives {
		elements[i] = Value{native}
	}
	return elements
}

// IsOpaque reports whether the value is, or holds, a map. No property can: it is what MarshalJSON makes of a value that
// JSON has no form for.
func (v Value) IsOpaque() bool {
	switch v.native.(type) {
	case map[string]any:
		return true
	case []any:
		return slices.ContainsFunc(v.List(), Value.IsOpaque)
	}
	return false
}

// String writes the value for a message. Text is quoted, with control characters escaped.
func (v Value) String() string {
	switch native := v.native.(type) {
	case nil:
		return "null"
	case string:
		return strconv.Quote(native)
	case int64:
		return strconv.FormatInt(native, 10)
	case float64:
		if whole, ok := v.Whole(); ok {
			return strconv.FormatInt(whole, 10) + ".0"
		}
	case []any:
		var parts []string
		for _, element := range v.List() {
			parts = append(parts, element.String())
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case map[string]any:
		if text, ok := native["opaque"].(string); ok {
			return text
		}
	}
	return fmt.Sprint(v.native)
}

// Plain is String without the quotes and escapes around text, for output that does its own escaping.
func (v Value) Plain() string {
	if text, ok := v.Text(); ok {
		return text
	}
	return v.String()
}

// Compare orders values: numbers by size, so that 3 equals 3.0, then text, then all others.
func (v Value) Compare(other Value) int {
	if a, ok := v.native.(int64); ok { // the usual key and color
		if b, ok := other.native.(int64); ok {
			return cmp.Compare(a, b)
		}
	}
	if order := cmp.Compare(v.rank(), other.rank()); order != 0 || v.IsNull() {
		return order
	}
	if a, ok := v.Text(); ok {
		b, _ := other.Text()
		return strings.Compare(a, b)
	}
	a, aWhole := v.Whole()
	if b, bWhole := other.Whole(); aWhole && bWhole {
		return cmp.Compare(a, b)
	}
	if a, ok := v.Number(); ok {
		b, _ := other.Number()
		return cmp.Compare(a, b)
	}
	if reflect.DeepEqual(v.native, other.native) {
		return 0
	}
	return strings.Compare(v.String(), other.String())
}

// Equal reports whether Compare finds no difference.
func (v Value) Equal(other Value) bool { return v.Compare(other) == 0 }

func (v Value) rank() int {
	if _, ok := v.Number(); ok {
		return 0
	}
	switch v.native.(type) {
	case string:
		return 1
	case nil:
		return 3
	}
	return 2
}

// MarshalJSON keeps 3.0 apart from 3. What JSON cannot hold, such as a date, becomes {"opaque": "its text"}.
func (v Value) MarshalJSON() ([]byte, error) {
	if _, ok := v.Number(); ok {
		return []byte(v.String()), nil
	}
	switch native := v.native.(type) {
	case nil, bool, string, map[string]any:
		return json.Marshal(native)
	case []any:
		return json.Marshal(v.List())
	}
	return json.Marshal(map[string]string{"opaque": v.String()})
}

// UnmarshalJSON reads a number as an integer unless it has a fraction or an exponent.
func (v *Value) UnmarshalJSON(text []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&v.native); err != nil {
		return err
	}
	v.native = withNativeNumbers(v.native)
	return nil
}

func withNativeNumbers(decoded any) any {
	switch typed := decoded.(type) {
	case json.Number:
		if whole, err := typed.Int64(); err == nil {
			return whole
		}
		number, _ := typed.Float64() // out of range gives infinity, which Number refuses
		return number
	case []any:
		for i, element := range typed {
			typed[i] = withNativeNumbers(element)
		}
	case map[string]any:
		for key, element := range typed {
			typed[key] = withNativeNumbers(element)
		}
	}
	return decoded
}
