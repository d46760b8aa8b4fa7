package agenda

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"net/url"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/roster"
)

// SecretVariable is the environment variable with the secret that signs links.
const SecretVariable = "SSLD_LINK_SECRET"

// CheckSecret refuses one that could be guessed from a link.
func CheckSecret(secret sidecar.Secret) error {
	const shortest = 16
	if len(secret) < shortest {
		return fmt.Errorf("%s must have at least %d characters: make one with openssl rand -base64 32", SecretVariable, shortest)
	}
	return nil
}

// A Link names one agenda as its address does. The signature covers the owner's version, so that it can be checked before any read.
type Link struct{ Job, Label, Key, Version string }

// LinkTo returns the link that opens an owner's agenda for as long as its key and its version stay.
func LinkTo(job, label string, owner sidecar.Owner) Link {
	link := Link{Job: job, Label: label, Key: roster.Spell(owner.Key)}
	if !owner.Version.IsNull() {
		link.Version = fmt.Sprintf("%.6x", sha256.Sum256([]byte(owner.Version.String())))
	}
	return link
}

func (l Link) signature(secret sidecar.Secret) string {
	mac := hmac.New(sha256.New, []byte(secret))
	fmt.Fprintf(mac, "agenda %q %q %q %q", l.Job, l.Label, l.Key, l.Version)
	return base64.RawURLEncoding.EncodeToString(mac.Sum(nil)[:18])
}

// Query returns that of the link's addresses, which is signed unless the secret is empty.
func (l Link) Query(secret sidecar.Secret) string {
	query := url.Values{"label": {l.Label}, "key": {l.Key}}
	if secret != "" {
		if query.Set("signature", l.signature(secret)); l.Version != "" {
			query.Set("version", l.Version)
		}
	}
	return query.Encode()
}

// ParseLink returns the link in the query of a job's address, and whether it has been signed with a secret.
func ParseLink(job string, query url.Values, secret sidecar.Secret) (link Link, signed bool) {
	link = Link{job, query.Get("label"), query.Get("key"), query.Get("version")}
	return link, secret != "" && hmac.Equal([]byte(query.Get("signature")), []byte(link.signature(secret)))
}
