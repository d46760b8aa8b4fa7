package cli

import (
	"reflect"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/jobfile"
)

func jobFromFlags(t *testing.T, flags ...string) (sidecar.Job, error) {
	t.Helper()
	return resolveFlags(t, append([]string{"--label", "N", "--shared", "S", "--property", "color"}, flags...)...)
}

func resolveFlags(t *testing.T, flags ...string) (sidecar.Job, error) {
	t.Helper()
	var target targetFlags
	command := &cobra.Command{}
	target.addTo(command, Connection{})
	if err := command.ParseFlags(flags); err != nil {
		t.Fatal(err)
	}
	job, _, err := target.resolve(command, command.Flags().Args())
	return job, err
}

func TestConstraintFlagsMeanWhatTheKeysMean(t *testing.T) {
	file, err := jobfile.Parse("ssld.yaml", []byte(`jobs: {N.color: {nodes: {label: N, pinned: pin, allowed: may, forbidden: not, weight: size}, params: {},
  conflicts: [{shared: S}, {match: (n)--(shared)}], colors: {max: 7, capacity: 2.5}, write: {property: color, label_prefix: C_}}}`))
	if err != nil {
		t.Fatal(err)
	}
	job, err := jobFromFlags(t, strings.Fields("--max-colors 7 --pinned pin --allowed may --forbidden not --match (n)--(shared) --weight size --capacity 2.5 --label-prefix C_")...)
	want := file.Jobs["N.color"]
	if want.Origin = nil; err != nil || !reflect.DeepEqual(job, want) {
		t.Errorf("got %+v and %v, want %+v", job, err, want)
	}
}

func TestConstraintFlagsRefuseWhatTheKeysRefuse(t *testing.T) {
	for flag, want := range map[string]string{
		"--max-colors=0": "from 1 to", "--max-colors=1000000001": "from 1 to",
		"--capacity=0": "above 0", "--capacity=-1": "above 0", "--capacity=NaN": "above 0", "--capacity=Inf": "above 0",
		"--pinned=": "name of a property", "--allowed=": "name of a property", "--weight=": "name of a property",
		"--pinned=color": "would overwrite",
	} {
		if _, err := jobFromFlags(t, flag); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", flag, err, want)
		}
	}
}
