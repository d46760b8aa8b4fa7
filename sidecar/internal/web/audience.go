package web

import (
	"fmt"
	"net"
	"net/http"
	"regexp"
	"slices"
	"strings"
)

// Hosts lists the names, beside those of loopback, by which the operator's own users reach the sidecar.
type Hosts []string

var hostPattern = regexp.MustCompile(`^[a-z0-9_-]+(\.[a-z0-9_-]+)*$`)

// ParseHosts takes host names and IP addresses without a port.
func ParseHosts(names []string) (hosts Hosts, err error) {
	for _, name := range names {
		host := hostName(name)
		if _, _, noPort := net.SplitHostPort(name); noPort == nil || net.ParseIP(host) == nil && !hostPattern.MatchString(host) {
			return nil, fmt.Errorf("%q is no host name: give one such as ssld.example.org, without a scheme, a port or a wildcard", name)
		}
		hosts = append(hosts, host)
	}
	return hosts, nil
}

// hostName drops the port from a Host header, and gives all spellings of the name the same form.
func hostName(host string) string {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	return strings.ToLower(strings.TrimSuffix(strings.Trim(host, "[]"), "."))
}

func (h Hosts) lists(host string) bool { return slices.Contains(h, hostName(host)) }

func (h Hosts) knows(host string) bool { return isLoopbackHost(host) || h.lists(host) }

func isLoopbackHost(host string) bool {
	name := hostName(host)
	return name == "localhost" || net.ParseIP(name).IsLoopback()
}

// forwardingHeader matches the headers that proxies, load balancers and tunnels add, as net/http spells them.
var forwardingHeader = regexp.MustCompile(
	`Forwarded|(Real|Client|Connecting|Remote|Originating)-(Ip|Addr)$|^(Via|Cdn-Loop|X-Host)$|^(X-Original|X-Envoy|Tailscale)-`)

func isForwarded(r *http.Request) bool {
	for name := range r.Header {
		if forwardingHeader.MatchString(name) {
			return true
		}
	}
	return false
}

// isLocal reports whether a request on a loopback listener shows no sign of having begun elsewhere.
func isLocal(r *http.Request) bool { return isLoopbackHost(r.Host) && !isForwarded(r) }

// hostsOf returns the request's Host, and each that a proxy says it was asked for.
func hostsOf(r *http.Request) []string {
	fields := func(header string) []string {
		return strings.FieldsFunc(strings.Join(r.Header.Values(header), ","), func(c rune) bool { return strings.ContainsRune(",; \t", c) })
	}
	hosts := append(fields("X-Forwarded-Host"), r.Host)
	for _, pair := range fields("Forwarded") {
		if name, host, _ := strings.Cut(pair, "="); strings.EqualFold(name, "host") {
			hosts = append(hosts, strings.Trim(host, `"`))
		}
	}
	return hosts
}

// An audience says how much an open route tells a request.
type audience int

const (
	// strangers get figures and statuses.
	strangers audience = iota
	// operators also get the keys of moved nodes, and errors as far as they name no shared node.
	operators
)

// audienceOf requires every one of the request's hosts to be known. A page whose name has been pointed at the sidecar can
// add any header, but cannot change its Host.
func (a *API) audienceOf(r *http.Request) audience {
	hosts := hostsOf(r)
	allKnown := !slices.ContainsFunc(hosts, func(host string) bool { return !a.Hosts.knows(host) })
	isPublic := a.ReadToken != "" || a.LinkSecret != "" // and so is reached under a trusted name by people who are no operators
	if a.showsToken(viewing, r) || !isPublic && allKnown && (!isForwarded(r) || slices.ContainsFunc(hosts, a.Hosts.lists)) {
		return operators
	}
	return strangers
}
