package jobfile

import (
	"slices"
	"strconv"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/notify"
)

// checkNotify quotes no address, since that may be a secret.
func (c *jobChecker) checkNotify() {
	for i, receiver := range c.job.Notify {
		path := []string{"notify", strconv.Itoa(i)}
		switch {
		case (receiver.URL == "") == (receiver.URLFile == ""):
			c.rejectAt(path[:1], path[1], "give either url or url_file")
		case receiver.URL != "" && notify.CheckAddress(receiver.URL) != nil:
			c.rejectAt(path, "url", "%v", notify.CheckAddress(receiver.URL))
		case slices.ContainsFunc(c.job.Notify[:i], func(other sidecar.Receiver) bool { return other.ID() == receiver.ID() }):
			c.rejectAt(path[:1], path[1], "an earlier entry has the same url, or a url_file of the same name: join the two, or rename the file")
		}
	}
}
