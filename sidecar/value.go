package sidecar

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A Value is a property or a parameter as a user gave it. The zero Value is null.
type Value struct {
	native any // nil, bool, int64, float64, string, UUID, timeValue, []any or map[string]any; or a type that only the database knows
}

// A UUID is a value of Cypher's type of that name, in lower case. It is not equal to its text.
type UUID string

// A timeValue is a Time, with what ValueOf made it from.
type timeValue struct {
	Time
	source any
}

// opaqueField is the one field of the JSON object for a value that JSON has no form for. It holds the value's text.
const opaqueField = "opaque"

// ValueOf wraps what a database driver decoded, or a Time.
func ValueOf(native any) Value {
	var (
		t      Time
		isTime bool
	)
	switch typed := native.(type) {
	case nil, int64, string:
	case Time:
		t, isTime = typed, true
	case time.Time:
		t, isTime = NewTime(ZonedDateTime, typed), true
	case map[string]any:
		text, _ := typed[opaqueField].(string)
		t, isTime = ParseTime(text)
	case interface{ Time() time.Time }: // a driver's types for the other kinds, which print themselves in ISO 8601
		if t, isTime = ParseTime(fmt.Sprint(typed)); t.kind == ZonedTime { // whose text lacks the offset's seconds
			t = NewTime(t.kind, typed.Time())
		}
	}
	if isTime {
		return Value{timeValue{t, native}}
	}
	return Value{native}
}

// Native returns what ValueOf was given. For a value from a store, that is the form that its driver encodes.
func (v Value) Native() any {
	if t, ok := v.native.(timeValue); ok {
		return t.source
	}
	return v.native
}

// Time returns the value if it is a date or a time, and not just the text of one.
func (v Value) Time() (Time, bool) {
	t, ok := v.native.(timeValue)
	return t.Time, ok
}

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
		elements[i] = ValueOf(native)
	}
	return elements
}

// IsOpaque reports whether the value is, or holds, a map. No property can: it is what MarshalJSON makes of a value that
// JSON has no form for.
func (v Value) IsOpaque() bool {
	switch v.Native().(type) {
	case map[string]any:
		return true
	case []any:
		return slices.ContainsFunc(v.List(), Value.IsOpaque)
	}
	return false
}

// String writes the value for a message. Text is quoted, with control characters escaped, and times are in ISO 8601.
func (v Value) String() string {
	switch native := v.native.(type) {
	case nil:
		return "null"
	case string:
		return strconv.Quote(native)
	case int64:
		return strconv.FormatInt(native, 10)
	case timeValue:
		return native.String()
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
		if text, ok := native[opaqueField].(string); ok {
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
	return json.Marshal(map[string]string{opaqueField: v.String()})
}

// UnmarshalJSON reads a number as an integer unless it has a fraction or an exponent.
func (v *Value) UnmarshalJSON(text []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	var decoded any
	if err := decoder.Decode(&decoded); err != nil {
		return err
	}
	*v = ValueOf(withNativeNumbers(decoded))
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

// ListOf returns the list of some values.
func ListOf(elements []Value) Value {
	natives := make([]any, len(elements))
	for i, element := range elements {
		natives[i] = element.Native()
	}
	return Value{natives}
}
