package memory_test

import (
	"testing"

	"github.com/ssld/ssld/adapters/memory"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/storetest"
)

// The suite would skip what the store lacks.
var _ interface {
	sidecar.BatchInbox
	sidecar.StateReader
	sidecar.Maintainer
	sidecar.LabelHistory
	sidecar.ColorReader
} = (*memory.Store)(nil)

func TestConformance(t *testing.T) {
	storetest.Run(t, func(*testing.T) (storetest.Store, storetest.Database) {
		store := &memory.Store{}
		return store, store
	})
}
