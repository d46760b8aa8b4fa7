package main

import (
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
)

const invitation = `
The sidecar is up. Press Ctrl-C to stop it and delete everything.

  Status page    http://%[1]s/
  Neo4j Browser  %[2]s

Four things to try in Browser:

  1. See the slots, with one command after the other:
       :style http://%[1]s/style.grass
       MATCH path = (:Exam)-[:IN_SLOT]->(s:Slot) WHERE s.number <= 6 RETURN path

  2. Enroll a late student in two exams of one slot, and see on the status page what the watch moves:
       MATCH (m)-[:ASSESSED_BY]->(:Exam {slot: 1}) WITH collect(m)[..2] AS two
       CREATE (s:Student) FOREACH (m IN two | CREATE (s)-[:ENROLLED {status: 'active'}]->(m))

  3. Close a slot, and the watch finds other slots for its exams:
       MATCH (s:Slot {number: 2}) SET s.open = false

  4. Ask for a run from Cypher, and a few seconds later read the answer:
       CREATE (:ColoringRequest {job: 'exams'})
       MATCH (q:ColoringRequest), (r:ColoringRun {id: q.runId}) RETURN q.status, r.status, r.penalty, r.changed

`

const emptyInvitation = `
An empty Neo4j is up. Press Ctrl-C to stop it and delete everything.

  Neo4j Browser  %s

It has no password. In another terminal, tell ssld where it is:

  export NEO4J_URI=%s

It has no import folder, so give LOAD CSV a file's full path, as in 'file:///home/you/enrollments.csv'.
`

// byName names the loopback address localhost, which is the one host that Browser loads a sheet from.
func byName(address string) string { return strings.ReplaceAll(address, "127.0.0.1", "localhost") }

func (d *demo) browserAddress() string {
	return "http://" + byName(d.server.HTTPAddress) + "/browser/?preselectAuthMethod=NO_AUTH&connectURL=" + d.server.URI()
}

// stayUp runs the sidecar until ctx ends, and lets it finish before the server goes.
func (d *demo) stayUp(ctx context.Context) error {
	addresses, err := neo4jtest.FreeAddresses(1)
	if err != nil {
		return err
	}
	sidecar := d.ssld(ctx, "serve", "--config", jobFile, "--listen", addresses[0])
	// A Ctrl-C reaches the sidecar by itself, and a second signal would cut its write short. One that was sent to this
	// process alone is passed on.
	sidecar.Cancel = func() error {
		time.AfterFunc(time.Second, func() { _ = sidecar.Process.Signal(os.Interrupt) }) // it may be gone by then
		return nil
	}
	sidecar.WaitDelay = 12 * time.Second
	if err := sidecar.Start(); err != nil {
		return err
	}
	fmt.Printf(invitation, byName(addresses[0]), d.browserAddress())
	return sidecar.Wait()
}
