//go:build slow && unix

package e2e

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
)

// A releasedBinary is the path of an ssld that was built from a release.
type releasedBinary string

// firstWithRelationships is the first release that has version 2 of the stored format, and with it colors as nodes,
// penalties, local repairs and apply.
const firstWithRelationships = "b85cf43"

// withEachRelease runs a subtest for each release that the git history has.
func withEachRelease(t *testing.T, test func(*testing.T, releasedBinary)) {
	t.Helper()
	withReleases(t, releases(t), test)
}

// releasesAroundVersion2 returns the releases before firstWithRelationships, and those from that one on.
func releasesAroundVersion2(t *testing.T) (before, since []string) {
	t.Helper()
	commits := releases(t)
	i := slices.IndexFunc(commits, func(commit string) bool { return strings.HasPrefix(commit, firstWithRelationships) })
	if i < 0 {
		t.Fatalf("%s is not listed as a release", firstWithRelationships)
	}
	return commits[:i], commits[i:]
}

// withReleases is withEachRelease for some of them.
func withReleases(t *testing.T, commits []string, test func(*testing.T, releasedBinary)) {
	t.Helper()
	var stderr bytes.Buffer
	unpack := exec.Command(filepath.Join(ciFolder, "unpack-releases"))
	unpack.Stderr = &stderr
	folders, err := unpack.Output()
	switch {
	case err != nil:
		t.Fatalf("%v: %s", err, &stderr)
	case len(folders) == 0:
		t.Skip(&stderr)
	case stderr.Len() > 0:
		t.Log(&stderr)
	}
	for line := range strings.Lines(string(folders)) {
		if folder := strings.TrimSpace(line); slices.Contains(commits, filepath.Base(folder)) {
			t.Run(filepath.Base(folder)[:7], func(t *testing.T) { test(t, buildRelease(t, folder)) })
		}
	}
}

func buildRelease(t *testing.T, folder string) releasedBinary {
	t.Helper()
	binary := filepath.Join(folder, "ssld")
	if _, err := os.Stat(binary); err == nil {
		return releasedBinary(binary)
	}
	partial := binary + "." + strconv.Itoa(os.Getpid())
	build := exec.Command("go", "build", "-trimpath", "-buildvcs=false", "-o", partial, "./sidecar/cmd/ssld")
	build.Dir = filepath.Join(folder, "source")
	build.Env = append(build.Environ(), "CGO_ENABLED=0")
	if printed, err := build.CombinedOutput(); err != nil {
		t.Fatalf("build the release: %v\n%s", err, printed)
	}
	if err := os.Rename(partial, binary); err != nil {
		t.Fatal(err)
	}
	return releasedBinary(binary)
}

func (b releasedBinary) command(s *site, args ...string) *exec.Cmd {
	command := exec.Command(string(b), append(args, "--config", s.config)...)
	command.Env = append(os.Environ(), s.env...)
	return command
}

// must runs a command, which has to succeed.
func (b releasedBinary) must(s *site, args ...string) outcome {
	s.t.Helper()
	var stdout, stderr strings.Builder
	command := b.command(s, args...)
	command.Stdout, command.Stderr = &stdout, &stderr
	if err := command.Run(); err != nil {
		s.t.Fatalf("the released ssld %s: %v\n%s%s", strings.Join(args, " "), err, &stdout, &stderr)
	}
	return outcome{t: s.t, stdout: stdout.String(), stderr: stderr.String()}
}

// serve returns a sidecar that has reached the database.
func (b releasedBinary) serve(s *site) *replica {
	s.t.Helper()
	r, command := &replica{t: s.t, log: &output{}}, b.command(s, "serve", "--listen", "127.0.0.1:0")
	command.Stderr = r.log
	if err := command.Start(); err != nil {
		s.t.Fatal(err)
	}
	r.hangup = func() { _ = command.Process.Signal(syscall.SIGHUP) } // the log tells
	r.stop = sync.OnceValue(func() int {
		_ = command.Process.Signal(syscall.SIGTERM) // it fails only if the process has ended
		_ = command.Wait()                          // the exit code tells
		return command.ProcessState.ExitCode()
	})
	s.t.Cleanup(func() { equal(s.t, "exit code of the release", r.stop(), 0) })
	r.awaitListening()
	r.awaitLog("connected to the database")
	return r
}
