// Package notify posts a notice to its receiver, as the Standard Webhooks specification describes. None of its errors has an
// address or a secret in it.
package notify

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"syscall"
	"time"

	webhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/secret"
)

// Timeout is how long a receiver may take to answer.
const Timeout = 10 * time.Second

// client follows no redirect, which it would do as a GET without the body, so that a lost notice would look delivered.
var client = &http.Client{Timeout: Timeout, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

// CheckAddress refuses what cannot be posted to.
func CheckAddress(address sidecar.Secret) error {
	if parsed, err := url.Parse(string(address)); err != nil || parsed.Scheme != "http" && parsed.Scheme != "https" || parsed.Hostname() == "" {
		return errors.New("expected an address such as https://example.org/hook")
	}
	return nil
}

// resolve reads a receiver's files, which it does for each notice so that they can be rotated. The signer may be nil.
func resolve(receiver sidecar.Receiver) (address sidecar.Secret, signer *webhooks.Webhook, err error) {
	if address = receiver.URL; receiver.URLFile != "" {
		if address, err = secret.Read("address", receiver.URLFile); err == nil {
			err = CheckAddress(address)
		}
		if err != nil {
			return "", nil, fmt.Errorf("url_file: %w", err)
		}
	}
	if receiver.SecretFile == "" {
		return address, nil, nil
	}
	key, err := secret.Read("secret", receiver.SecretFile)
	if err != nil {
		return "", nil, fmt.Errorf("secret_file: %w", err)
	}
	const shortest = len("whsec_") + 22 // which are 16 bytes
	if signer, err = webhooks.NewWebhook(string(key)); err != nil || !strings.HasPrefix(string(key), "whsec_") || len(key) < shortest {
		return "", nil, errors.New("secret_file: expected whsec_ and then at least 16 bytes in base64, as from: echo whsec_$(openssl rand -base64 32)")
	}
	return address, signer, nil
}

// Check refuses a job with a receiver whose files are missing or wrong.
func Check(job sidecar.Job) error {
	for i, receiver := range job.Notify {
		if _, _, err := resolve(receiver); err != nil {
			key := "notify." + strconv.Itoa(i)
			return job.Origin.Locate(key, fmt.Errorf("%s.%w", key, err))
		}
	}
	return nil
}

// Post makes one try, which succeeds only if the receiver answers with a status from 200 to 299.
func Post(ctx context.Context, receiver sidecar.Receiver, notice sidecar.Notice) error {
	address, signer, err := resolve(receiver)
	if err != nil {
		return err
	}
	body, err := bodyOf(notice, receiver.Format)
	request, addressErr := http.NewRequestWithContext(ctx, http.MethodPost, string(address), bytes.NewReader(body))
	if err != nil || addressErr != nil {
		return cmp.Or(err, errors.New("the address cannot be posted to"))
	}
	now := time.Now()
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "ssld")
	request.Header.Set(webhooks.HeaderWebhookID, notice.ID)
	request.Header.Set(webhooks.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	if signer != nil {
		signature, err := signer.Sign(notice.ID, now, body)
		if err != nil {
			return errors.New("the notice cannot be signed")
		}
		request.Header.Set(webhooks.HeaderWebhookSignature, signature)
	}
	response, err := client.Do(request)
	if err != nil {
		return withoutAddress(err)
	}
	defer response.Body.Close()
	switch response.StatusCode / 100 {
	case 2:
		return nil
	case 3:
		return fmt.Errorf("the receiver answered with the status %d, and a redirect is not followed: give the final address", response.StatusCode)
	}
	return fmt.Errorf("the receiver answered with the status %d", response.StatusCode)
}

// withoutAddress names the kind of an error, since the text of one has the host or the path.
func withoutAddress(err error) error {
	_, unknownHost := errors.AsType[*net.DNSError](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch network, _ := errors.AsType[net.Error](err); {
	case unknownHost:
		return errors.New("the receiver's host name cannot be resolved")
	case untrusted:
		return errors.New("the receiver's certificate is not trusted: SSL_CERT_FILE can name its authority")
	case errors.Is(err, syscall.ECONNREFUSED):
		return errors.New("the receiver refused the connection")
	case network != nil && network.Timeout():
		return fmt.Errorf("the receiver did not answer within %v", Timeout)
	}
	return errors.New("the connection to the receiver failed")
}
