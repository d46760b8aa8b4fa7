package main

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
)

// A release picks one of the folders of the releases, which come the oldest first.
type release func(folders []string) string

func firstRelease(folders []string) string { return folders[0] }
func lastRelease(folders []string) string  { return folders[len(folders)-1] }

// releaseToCompare is buildRelease for the last release, unless -release-seeds is 0. Several sections share the binary.
func (b *bench) releaseToCompare(ctx context.Context) (binary string, err error) {
	if b.releaseSeeds == 0 {
		return "", nil
	}
	if b.release == "" {
		b.release, err = buildRelease(ctx, filepath.Join(b.scratch, "last"), lastRelease)
	}
	return b.release, err
}

// buildRelease builds a release's binary in a folder and returns its path, or nothing if the git history lacks the releases.
func buildRelease(ctx context.Context, folder string, pick release) (string, error) {
	listed, err := exec.CommandContext(ctx, ".ci/unpack-releases").Output()
	if err != nil || len(listed) == 0 {
		return "", err
	}
	binary := filepath.Join(folder, "ssld")
	build := exec.CommandContext(ctx, "go", "build", "-trimpath", "-buildvcs=false", "-o", binary, "./sidecar/cmd/ssld")
	build.Dir = filepath.Join(pick(strings.Split(strings.TrimSpace(string(listed)), "\n")), "source")
	build.Env = append(build.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building the release: %w: %s", err, output)
	}
	return binary, nil
}
