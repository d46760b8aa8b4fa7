package jobfile

import (
	"regexp"
	"slices"
	"strconv"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/notify"
)

// looksSecret matches what an error about a missing file must not quote.
var looksSecret = regexp.MustCompile(`(?i)whsec_[a-z0-9+/=]{16}|https?:/`)

// checkNotify quotes no address, since that may be a secret.
func (c *jobChecker) checkNotify() {
	for i, receiver := range c.job.Notify {
		path := []string{"notify", strconv.Itoa(i)}
		switch {
		case (receiver.URL == "") == (receiver.URLFile == ""):
			c.rejectAt(path[:1], path[1], "give either url or url_file")
		case looksSecret.MatchString(receiver.URLFile):
			c.rejectAt(path, "url_file", "this looks like the address itself: put that into a file and name the file, or use url")
		case looksSecret.MatchString(receiver.SecretFile):
			c.rejectAt(path, "secret_file", "this looks like the secret itself: put that into a file, and name the file")
		case receiver.URL != "" && notify.CheckAddress(receiver.URL) != nil:
			c.rejectAt(path, "url", "%v", notify.CheckAddress(receiver.URL))
		case slices.ContainsFunc(c.job.Notify[:i], func(other sidecar.Receiver) bool { return other.ID() == receiver.ID() }):
			c.rejectAt(path[:1], path[1], "an earlier entry has the same url, or a url_file of the same name: join the two, or rename the file")
		}
	}
}
