// Package secret reads passwords, tokens and addresses from files of their own.
package secret

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/ssld/ssld/adapters/files/charset"
	"github.com/ssld/ssld/sidecar"
)

// Read returns the one line of a file. What names the secret in an error, which never quotes it.
func Read(what, path string) (sidecar.Secret, error) {
	const maxBytes = 1 << 16
	file, err := os.Open(path)
	if err != nil {
		return "", fmt.Errorf("read the %s file: %w", what, err)
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(charset.NewReader(file), maxBytes))
	if err != nil {
		return "", fmt.Errorf("read the %s file: %w", what, err)
	}
	secret := strings.TrimRight(string(text), "\n")
	if secret == "" || strings.Contains(secret, "\n") {
		return "", fmt.Errorf("the %s file %s must hold the %[1]s on one line, and nothing else", what, path)
	}
	return sidecar.Secret(secret), nil
}
