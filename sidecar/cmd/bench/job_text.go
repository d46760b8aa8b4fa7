package main

import (
	"encoding/json"
	"fmt"

	"go.yaml.in/yaml/v3"
)

// mergeJob joins parts of a job, which are written as command takes them. A later part adds to a list or a mapping of
// an earlier one and replaces any other value, and its null removes a key.
func mergeJob(parts ...string) (string, error) {
	job := map[string]any{}
	for _, part := range parts {
		var keys map[string]any
		if err := yaml.Unmarshal([]byte("{"+part+"}"), &keys); err != nil {
			return "", fmt.Errorf("%s: %w", part, err)
		}
		mergeKeys(job, keys)
	}
	text, err := json.Marshal(job) // which is YAML too
	if err != nil {
		return "", err
	}
	return string(text[1 : len(text)-1]), nil
}

func mergeKeys(into, from map[string]any) {
	for key, value := range from {
		switch value := value.(type) {
		case nil:
			delete(into, key)
		case []any:
			earlier, _ := into[key].([]any)
			into[key] = append(earlier, value...)
		case map[string]any:
			earlier, found := into[key].(map[string]any)
			if !found {
				earlier = map[string]any{}
			}
			mergeKeys(earlier, value)
			into[key] = earlier
		default:
			into[key] = value
		}
	}
}
