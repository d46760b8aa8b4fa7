package storetest_test

import (
	"context"
	"reflect"
	"sync"
	"testing"
	"time"

	"github.com/ssld/ssld/adapters/memory"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/storetest"
)

func TestTheSuiteCallsEveryMethodAndSkipsNothing(t *testing.T) {
	var calls sync.Map
	storetest.RunAll(t, func(t *testing.T) (sidecar.Store, storetest.Database) {
		t.Cleanup(func() {
			if t.Skipped() {
				t.Error("the test needs an interface that is no part of sidecar.Store")
			}
		})
		store := &memory.Store{}
		return recorder{store, &calls}, store
	})
	for _, whole := range []reflect.Type{reflect.TypeFor[sidecar.Store](), reflect.TypeFor[sidecar.LocalReader]()} {
		for method := range whole.Methods() {
			if _, called := calls.Load(method.Name); !called {
				t.Errorf("no test calls %s.%s", whole, method.Name)
			}
		}
	}
}

func TestAStoreOfTheFirstInterfacesAlonePasses(t *testing.T) {
	storetest.Run(t, func(*testing.T) (storetest.Store, storetest.Database) {
		store := &memory.Store{}
		return struct{ storetest.Store }{store}, store
	})
}

// A recorder notes the name of each method that is called. It embeds nothing, so it has the methods of sidecar.Store
// and no others.
type recorder struct {
	store sidecar.Store
	calls *sync.Map
}

func (r recorder) CountLabel(ctx context.Context, job sidecar.Job) (int, error) {
	r.calls.Store("CountLabel", true)
	return r.store.CountLabel(ctx, job)
}

func (r recorder) SummarizeNodes(ctx context.Context, job sidecar.Job, limit int) (*sidecar.NodeSummary, error) {
	r.calls.Store("SummarizeNodes", true)
	return r.store.SummarizeNodes(ctx, job, limit)
}

func (r recorder) Suspects(ctx context.Context, job sidecar.Job, filter sidecar.SuspectFilter) (*sidecar.Snapshot, error) {
	r.calls.Store("Suspects", true)
	return r.store.Suspects(ctx, job, filter)
}

func (r recorder) Tally(ctx context.Context, job sidecar.Job) (sidecar.Tally, error) {
	r.calls.Store("Tally", true)
	return r.store.Tally(ctx, job)
}

func (r recorder) Keys(ctx context.Context, job sidecar.Job, visit func(sidecar.Value)) error {
	r.calls.Store("Keys", true)
	return r.store.Keys(ctx, job, visit)
}

func (r recorder) ReadColors(ctx context.Context, job sidecar.Job) ([]sidecar.ColorNode, error) {
	r.calls.Store("ReadColors", true)
	return r.store.ReadColors(ctx, job)
}

func (r recorder) ReadWithHubs(ctx context.Context, job sidecar.Job, types []string) (*sidecar.Snapshot, []sidecar.HubNode, error) {
	r.calls.Store("ReadWithHubs", true)
	return r.store.ReadWithHubs(ctx, job, types)
}

func (r recorder) Agenda(ctx context.Context) (sidecar.Agenda, error) {
	r.calls.Store("Agenda", true)
	return r.store.Agenda(ctx)
}

func (r recorder) Enroll(ctx context.Context, job sidecar.Job) error {
	r.calls.Store("Enroll", true)
	return r.store.Enroll(ctx, job)
}

func (r recorder) Submit(ctx context.Context, fields map[string]sidecar.Value) error {
	r.calls.Store("Submit", true)
	return r.store.Submit(ctx, fields)
}

func (r recorder) Claim(ctx context.Context, lease sidecar.Lease) ([]sidecar.Request, error) {
	r.calls.Store("Claim", true)
	return r.store.Claim(ctx, lease)
}

func (r recorder) Reject(ctx context.Context, lease sidecar.Lease, reasons map[string]string) error {
	r.calls.Store("Reject", true)
	return r.store.Reject(ctx, lease, reasons)
}

func (r recorder) Refuse(ctx context.Context, job, reason string) error {
	r.calls.Store("Refuse", true)
	return r.store.Refuse(ctx, job, reason)
}

func (r recorder) Prune(ctx context.Context, age time.Duration) error {
	r.calls.Store("Prune", true)
	return r.store.Prune(ctx, age)
}

func (r recorder) Waiting(ctx context.Context, job string, limit int) ([]string, error) {
	r.calls.Store("Waiting", true)
	return r.store.Waiting(ctx, job, limit)
}

func (r recorder) ClaimBatch(ctx context.Context, lease sidecar.Lease, ids []string) ([]sidecar.Request, error) {
	r.calls.Store("ClaimBatch", true)
	return r.store.ClaimBatch(ctx, lease, ids)
}

func (r recorder) Answer(ctx context.Context, lease sidecar.Lease, ids []string, run sidecar.Run) error {
	r.calls.Store("Answer", true)
	return r.store.Answer(ctx, lease, ids, run)
}

func (r recorder) State(ctx context.Context, lease sidecar.Lease) (state sidecar.JobState, now time.Time, err error) {
	r.calls.Store("State", true)
	return r.store.State(ctx, lease)
}

func (r recorder) Prepare(ctx context.Context) (warnings []string, err error) {
	r.calls.Store("Prepare", true)
	return r.store.Prepare(ctx)
}

func (r recorder) MarkAnswered(ctx context.Context) error {
	r.calls.Store("MarkAnswered", true)
	return r.store.MarkAnswered(ctx)
}

func (r recorder) WarmUp(ctx context.Context, job sidecar.Job) {
	r.calls.Store("WarmUp", true)
	r.store.WarmUp(ctx, job)
}

func (r recorder) VerifyLocal(ctx context.Context, job sidecar.Job) (warnings []string, err error) {
	r.calls.Store("VerifyLocal", true)
	return r.store.VerifyLocal(ctx, job)
}

func (r recorder) ReadLocal(ctx context.Context, job sidecar.Job, read func(sidecar.LocalReader) error) error {
	r.calls.Store("ReadLocal", true)
	return r.store.ReadLocal(ctx, job, func(reader sidecar.LocalReader) error { return read(localRecorder{reader, r.calls}) })
}

func (r recorder) CommitLocal(ctx context.Context, job sidecar.Job, lease sidecar.Lease, decide func(sidecar.LocalReader) (sidecar.Change, error)) (sidecar.Run, error) {
	r.calls.Store("CommitLocal", true)
	return r.store.CommitLocal(ctx, job, lease, decide)
}

func (r recorder) FindMissing(ctx context.Context, job sidecar.Job) (map[string]sidecar.Missing, error) {
	r.calls.Store("FindMissing", true)
	return r.store.FindMissing(ctx, job)
}

func (r recorder) Verify(ctx context.Context, job sidecar.Job) (warnings []string, err error) {
	r.calls.Store("Verify", true)
	return r.store.Verify(ctx, job)
}

func (r recorder) Read(ctx context.Context, job sidecar.Job) (*sidecar.Snapshot, error) {
	r.calls.Store("Read", true)
	return r.store.Read(ctx, job)
}

func (r recorder) Commit(ctx context.Context, job sidecar.Job, lease sidecar.Lease, decide func(*sidecar.Snapshot) (sidecar.Change, error)) (sidecar.Run, error) {
	r.calls.Store("Commit", true)
	return r.store.Commit(ctx, job, lease, decide)
}

func (r recorder) Record(ctx context.Context, job sidecar.Job, lease sidecar.Lease, run sidecar.Run) error {
	r.calls.Store("Record", true)
	return r.store.Record(ctx, job, lease, run)
}

func (r recorder) CommitSince(ctx context.Context, job sidecar.Job, lease sidecar.Lease, earlier *sidecar.Snapshot, decide func(*sidecar.Snapshot) (sidecar.Change, error)) (sidecar.Run, error) {
	r.calls.Store("CommitSince", true)
	return r.store.CommitSince(ctx, job, lease, earlier, decide)
}

func (r recorder) Runs(ctx context.Context, job string, limit, moves int) ([]sidecar.Run, error) {
	r.calls.Store("Runs", true)
	return r.store.Runs(ctx, job, limit, moves)
}

func (r recorder) LastWrite(ctx context.Context, job string) (run sidecar.Run, found bool, err error) {
	r.calls.Store("LastWrite", true)
	return r.store.LastWrite(ctx, job)
}

func (r recorder) Relabelings(ctx context.Context, job string) ([]sidecar.Run, error) {
	r.calls.Store("Relabelings", true)
	return r.store.Relabelings(ctx, job)
}

func (r recorder) Acquire(ctx context.Context, job, holder string, duration time.Duration) (sidecar.Lease, error) {
	r.calls.Store("Acquire", true)
	return r.store.Acquire(ctx, job, holder, duration)
}

func (r recorder) Renew(ctx context.Context, lease sidecar.Lease, duration time.Duration) error {
	r.calls.Store("Renew", true)
	return r.store.Renew(ctx, lease, duration)
}

func (r recorder) Release(ctx context.Context, lease sidecar.Lease) error {
	r.calls.Store("Release", true)
	return r.store.Release(ctx, lease)
}

func (r recorder) ReadPlan(ctx context.Context, job sidecar.Job) (*sidecar.StoredPlan, error) {
	r.calls.Store("ReadPlan", true)
	return r.store.ReadPlan(ctx, job)
}

func (r recorder) ReadMoves(ctx context.Context, job, runID string, offset, limit int) (run sidecar.Run, kept int, found bool, err error) {
	r.calls.Store("ReadMoves", true)
	return r.store.ReadMoves(ctx, job, runID, offset, limit)
}

type localRecorder struct {
	reader sidecar.LocalReader
	calls  *sync.Map
}

func (r localRecorder) Find(keys []sidecar.Value) ([]sidecar.Node, error) {
	r.calls.Store("Find", true)
	return r.reader.Find(keys)
}

func (r localRecorder) Nodes(ids []string) ([]sidecar.Node, error) {
	r.calls.Store("Nodes", true)
	return r.reader.Nodes(ids)
}

func (r localRecorder) Relationships(scan sidecar.Scan, ids []string, limit int) ([]sidecar.Relationship, error) {
	r.calls.Store("Relationships", true)
	return r.reader.Relationships(scan, ids, limit)
}

func (r localRecorder) SharedNodes(scan sidecar.Scan, ids []string) ([]sidecar.SharedNode, error) {
	r.calls.Store("SharedNodes", true)
	return r.reader.SharedNodes(scan, ids)
}

func (r localRecorder) Size() (int, error) {
	r.calls.Store("Size", true)
	return r.reader.Size()
}

func (r localRecorder) Colors() (*sidecar.ColorSet, error) {
	r.calls.Store("Colors", true)
	return r.reader.Colors()
}

func (r localRecorder) ColorsInUse() (*sidecar.ColorsInUse, error) {
	r.calls.Store("ColorsInUse", true)
	return r.reader.ColorsInUse()
}

func (r recorder) Drafts(ctx context.Context, job string) ([]sidecar.Draft, error) {
	r.calls.Store("Drafts", true)
	return r.store.Drafts(ctx, job)
}

func (r recorder) ReadDraft(ctx context.Context, job, id string) (*sidecar.WholePlan, error) {
	r.calls.Store("ReadDraft", true)
	return r.store.ReadDraft(ctx, job, id)
}

func (r recorder) DeleteDraft(ctx context.Context, lease sidecar.Lease, id string) error {
	r.calls.Store("DeleteDraft", true)
	return r.store.DeleteDraft(ctx, lease, id)
}

func (r recorder) EndWaiting(ctx context.Context, job, id string) error {
	r.calls.Store("EndWaiting", true)
	return r.store.EndWaiting(ctx, job, id)
}

func (r recorder) Recover(ctx context.Context, job sidecar.Job, id string) error {
	r.calls.Store("Recover", true)
	return r.store.Recover(ctx, job, id)
}

func (r recorder) ClaimNotice(ctx context.Context, job sidecar.Job, position int, hold time.Duration) (sidecar.Notice, bool, error) {
	r.calls.Store("ClaimNotice", true)
	return r.store.ClaimNotice(ctx, job, position, hold)
}

func (r recorder) PutOffNotice(ctx context.Context, id string, pause time.Duration) error {
	r.calls.Store("PutOffNotice", true)
	return r.store.PutOffNotice(ctx, id, pause)
}

func (r recorder) DeleteNotice(ctx context.Context, id string) error {
	r.calls.Store("DeleteNotice", true)
	return r.store.DeleteNotice(ctx, id)
}

func (r recorder) ExpireNotices(ctx context.Context, age time.Duration) (int, error) {
	r.calls.Store("ExpireNotices", true)
	return r.store.ExpireNotices(ctx, age)
}

func (r recorder) VerifyAgendas(ctx context.Context, job sidecar.Job) ([]string, error) {
	r.calls.Store("VerifyAgendas", true)
	return r.store.VerifyAgendas(ctx, job)
}

func (r recorder) Owners(ctx context.Context, job sidecar.Job, label string, visit func(sidecar.Owner) error) error {
	r.calls.Store("Owners", true)
	return r.store.Owners(ctx, job, label, visit)
}

func (r recorder) ReadOwnPlan(ctx context.Context, job sidecar.Job, label string, keys []sidecar.Value) (*sidecar.OwnPlan, error) {
	r.calls.Store("ReadOwnPlan", true)
	return r.store.ReadOwnPlan(ctx, job, label, keys)
}

func (r recorder) NoteSlotTimes(ctx context.Context, job sidecar.Job) error {
	r.calls.Store("NoteSlotTimes", true)
	return r.store.NoteSlotTimes(ctx, job)
}

func (r recorder) KeepFills(ctx context.Context, job, was, fills string) error {
	r.calls.Store("KeepFills", true)
	return r.store.KeepFills(ctx, job, was, fills)
}
