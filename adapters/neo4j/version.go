package neo4j

import (
	"context"
	"fmt"
	"strings"
)

// The oldest release of Neo4j that is supported. Older ones are not refused, since most of ssld works on some of them.
const neededMajor, neededMinor = 5, 26

// oldVersion says in a sentence that the server is older than what is supported. It is "" if it is not, or will not say.
func (s *Store) oldVersion(ctx context.Context) string {
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	var version string
	_ = s.login.guard(ctx, func() error { // a failure leaves the version unknown
		server, err := s.driver.GetServerInfo(ctx)
		if err == nil {
			version = strings.TrimPrefix(server.Agent(), "Neo4j/")
		}
		return err
	})
	if !isOld(version) {
		return ""
	}
	return fmt.Sprintf("Neo4j at %s is version %s, and ssld needs %d.%d or later", s.config.URI, version, neededMajor, neededMinor)
}

func isOld(version string) bool {
	var major, minor int
	_, err := fmt.Sscanf(version, "%d.%d", &major, &minor)
	return err == nil && (major < neededMajor || major == neededMajor && minor < neededMinor)
}
