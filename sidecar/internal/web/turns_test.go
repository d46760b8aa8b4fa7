package web

import (
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ssld/ssld/sidecar/storetest"
)

func TestOnlyACrowdOfReadersPauses(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		turns, began := newTurns(), time.Now()
		read := func() {
			release, _ := turns.take(t.Context())
			defer release()
			time.Sleep(10 * time.Millisecond)
		}
		read()
		read()
		storetest.Equal(t, "two in a row", "20ms", time.Since(began))
		var crowd sync.WaitGroup
		for range 3 {
			crowd.Go(read)
		}
		crowd.Wait()
		storetest.Equal(t, "and three at once", "90ms", time.Since(began))
	})
}
