package neo4j

import (
	"time"

	"github.com/ssld/ssld/sidecar"
)

// closedTimeColumns are those that the query of time.closed must have.
var closedTimeColumns = []string{"start", "end"}

// readTimes fills in the database's time, and the closed times. The first is left out of the receipt, since it never repeats.
func (r *graphReader) readTimes(snapshot *sidecar.Snapshot) error {
	rows, err := r.tx.recording(nil).rows("RETURN datetime.realtime().epochMillis", nil)
	if err != nil || len(rows) == 0 {
		return err
	}
	if snapshot.Now = time.UnixMilli(as[int64](rows[0][0])); r.job.Time == nil || r.job.Time.Closed == "" {
		return nil
	}
	snapshot.Closed = []sidecar.ClosedRow{}
	return r.readReferences(sidecar.ClosedKey, r.job.Time.Closed, append([]string{"resource"}, closedTimeColumns...), func(row map[string]sidecar.Reference) {
		snapshot.Closed = append(snapshot.Closed, sidecar.ClosedRow{Start: row["start"].Key, End: row["end"].Key, Resource: row["resource"]})
	})
}

// decodePlanEnd reads the end of a plan from a run's or a job's node.
func decodePlanEnd(stored params) sidecar.Time {
	end, _ := sidecar.ValueOf(stored["end"]).Time()
	return end
}
