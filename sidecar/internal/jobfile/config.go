// Package jobfile loads the job file. Start-up, validate and reload all go through Load.
package jobfile

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/ssld/ssld/adapters/files/charset"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/schedule"
	"github.com/ssld/ssld/sidecar/internal/suggest"
)

// MaxBytes is the size of the largest job file that is read.
const MaxBytes = 4 << 20

// DefaultLease is how long a dead process can keep others from running a job.
const DefaultLease = 15 * time.Second

const (
	defaultPollInterval = 400 * time.Millisecond
	minPollInterval     = 10 * time.Millisecond
)

// ErrNoFile marks a job file that does not exist.
var ErrNoFile = errors.New("there is no job file")

// File is a valid job file, with its defaults filled in.
type File struct {
	Neo4j Connection       `json:"neo4j"`
	Lease sidecar.Duration `json:"lease"`
	// KeepRequests is how long an answered request stays in the database.
	KeepRequests sidecar.Duration `json:"keep_requests"`
	// PollInterval is how long the service waits between two looks for requests and due schedules.
	PollInterval sidecar.Duration       `json:"poll_interval"`
	Jobs         map[string]sidecar.Job `json:"jobs"`
	// Warnings tell of what had to be guessed, or looks like a slip.
	Warnings []string `json:"-"`
}

// Connection is what one source, such as the file, says about reaching Neo4j.
type Connection struct {
	URI          string           `json:"uri"`
	Username     string           `json:"username"`
	Password     sidecar.Secret   `json:"password"`
	PasswordFile string           `json:"password_file"`
	Database     string           `json:"database"`
	CAFile       string           `json:"ca_file"`
	Timeout      sidecar.Duration `json:"timeout"`
}

// Defaults returns the settings of a file that has no jobs.
func Defaults() *File {
	return &File{
		Lease:        sidecar.Duration(DefaultLease),
		KeepRequests: sidecar.Duration(24 * time.Hour),
		PollInterval: sidecar.Duration(defaultPollInterval),
	}
}

// Load reads a job file. Its error lists every mistake found, each as "path:line: key: what to do".
func Load(path string) (*File, error) {
	source, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w %s: name yours with --config", ErrNoFile, path)
	} else if err != nil {
		return nil, err
	}
	defer source.Close()
	text, err := io.ReadAll(io.LimitReader(charset.NewReader(source), MaxBytes+1))
	if err != nil {
		return nil, err
	}
	return Parse(path, text)
}

// Parse is Load for text that was read from path.
func Parse(path string, text []byte) (*File, error) {
	if len(text) > MaxBytes {
		return nil, fmt.Errorf("%s is larger than %d bytes: check that it is the job file", path, MaxBytes)
	}
	d := &document{path: path, lines: map[string]int{}, lookalikes: map[string]message{}, noBreakSpaces: map[int]bool{}}
	if d.parse(text); len(d.mistakes) > 0 {
		return nil, d.err()
	}
	if d.checkSchema(); len(d.mistakes) > 0 {
		return nil, d.err()
	}
	if d.checkLengthsOfTime(); len(d.mistakes) > 0 {
		return nil, d.err()
	}
	file := Defaults()
	if !utf8.Valid(text) {
		file.Warnings = []string{path + " is not UTF-8 and is read as Windows-1252; save it as UTF-8 if it has names in another script"}
	}
	var seeds struct {
		Jobs map[string]struct{ Seed *uint64 }
	}
	encoded, err := json.Marshal(d.root)
	if err == nil {
		err = cmp.Or(json.Unmarshal(encoded, file), json.Unmarshal(encoded, &seeds))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for name, job := range file.Jobs {
		job.SeedGiven = seeds.Jobs[name].Seed != nil
		file.Jobs[name] = job
	}
	file.complete(d)
	return file, d.err()
}

// complete fills in defaults, and applies the rules that a schema cannot state.
func (f *File) complete(d *document) {
	if f.Neo4j.Password != "" && f.Neo4j.PasswordFile != "" {
		d.reject([]string{"neo4j", "password_file"}, "give either password or password_file, not both")
	}
	if time.Duration(f.Lease) < time.Second {
		d.reject([]string{"lease"}, "a lease must last at least 1s")
	}
	if time.Duration(f.PollInterval) < minPollInterval {
		d.reject([]string{"poll_interval"}, "the interval must be at least %v; leave the key out for %v", minPollInterval, defaultPollInterval)
	}
	paths := []*string{&f.Neo4j.PasswordFile, &f.Neo4j.CAFile}
	for _, job := range f.Jobs {
		for i := range job.Notify {
			paths = append(paths, &job.Notify[i].URLFile, &job.Notify[i].SecretFile)
		}
	}
	for _, path := range paths {
		if *path != "" && !filepath.IsAbs(*path) {
			*path = filepath.Join(filepath.Dir(d.path), *path)
		}
	}
	for name, job := range f.Jobs {
		job.Name, job.Origin = name, d.originOf(name)
		for _, broken := range Complete(&job) {
			d.reject(append([]string{"jobs", name}, broken.Key...), "%s", broken.Advice)
		}
		for _, warning := range schedule.Warnings(job.Schedule) {
			d.warn([]string{"jobs", name, "schedule"}, warning)
		}
		f.Jobs[name] = job
	}
	f.warnOfSettingsWithoutEffect(d)
	f.Warnings = append(f.Warnings, d.format(slices.AppendSeq(d.warnings, maps.Values(d.lookalikes)))...)
	f.warnOfSharedTargets(d.path)
}

// warnOfSharedTargets tells of jobs that would undo each other's work, which with a watch on each has no end.
func (f *File) warnOfSharedTargets(path string) {
	earlier := map[string][]sidecar.Job{} // by label
	for _, name := range f.Names() {
		job := f.Jobs[name]
		for _, other := range earlier[job.Nodes.Label] {
			if setting := contested(other, job); setting != "" {
				f.Warnings = append(f.Warnings, fmt.Sprintf("%s: the jobs %s and %s have the same %s on the same nodes, "+
					"and can overwrite each other: give each its own", path, other.Name, name, setting))
				break
			}
		}
		earlier[job.Nodes.Label] = append(earlier[job.Nodes.Label], job)
	}
}

// Names returns the names of the jobs, in order.
func (f *File) Names() []string { return slices.Sorted(maps.Keys(f.Jobs)) }

// Job returns a job by name, or an error that lists the jobs.
func (f *File) Job(name string) (sidecar.Job, error) {
	job, known := f.Jobs[name]
	if !known {
		return job, fmt.Errorf("unknown job %.80q: %sThe jobs are: %s", name, suggest.Question(name, f.Names()), strings.Join(f.Names(), ", "))
	}
	return job, nil
}
