// Package proxy is a loopback TCP proxy with which tests break a connection at a chosen point of the Bolt protocol.
package proxy

import (
	"bytes"
	"io"
	"net"
	"sync"
	"testing"
)

// A Message is one read from a connection. Drivers send a request and await its answer, so a small request is one read.
type Message struct {
	Data []byte
	// Request is the last data that the client sent on this connection, or nil if this Message is from the client.
	Request []byte
	// Client is the client's address, which tells connections apart.
	Client string
}

// IsCommit reports whether data is Bolt's COMMIT.
func IsCommit(data []byte) bool { return bytes.HasPrefix(data, []byte{0x00, 0x02, 0xb0, 0x12}) }

// A Verdict says what becomes of a message.
type Verdict struct {
	// Pass is how many bytes are forwarded. If that is not all, the connection is then cut, or stalled if Stall is set.
	Pass  int
	Stall bool
}

// Forward is the verdict that leaves a message alone.
func Forward(m Message) Verdict { return Verdict{Pass: len(m.Data)} }

// Start listens on a free loopback port until the test ends, and returns its address. Judge sees every message, from
// one goroutine at a time.
func Start(t testing.TB, target string, judge func(Message) Verdict) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	p := &proxy{target: target, judge: judge, closed: make(chan struct{})}
	p.running.Go(func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			p.running.Go(func() { p.serve(client) })
		}
	})
	t.Cleanup(func() {
		listener.Close()
		close(p.closed)
		p.running.Wait()
	})
	return listener.Addr().String()
}

type proxy struct {
	target  string
	judge   func(Message) Verdict
	judging sync.Mutex
	running sync.WaitGroup
	closed  chan struct{}
}

func (p *proxy) serve(client net.Conn) {
	defer client.Close()
	server, err := net.Dial("tcp", p.target)
	if err != nil {
		return
	}
	defer server.Close()
	request, ended := []byte{}, make(chan struct{}, 2)
	relay := func(from, to net.Conn) {
		defer func() { ended <- struct{}{} }()
		buffer := make([]byte, 1<<16)
		for {
			n, err := from.Read(buffer)
			if err != nil {
				return
			}
			p.judging.Lock()
			message := Message{Data: buffer[:n], Request: request, Client: client.RemoteAddr().String()}
			if from == client {
				message.Request, request = nil, bytes.Clone(message.Data)
			}
			verdict := p.judge(message)
			p.judging.Unlock()
			if _, err := to.Write(buffer[:verdict.Pass]); err != nil || verdict.Pass < n {
				if verdict.Stall {
					_, _ = io.Copy(io.Discard, from) // until either side gives up
				}
				return
			}
		}
	}
	p.running.Go(func() { relay(client, server) })
	p.running.Go(func() { relay(server, client) })
	select {
	case <-ended:
	case <-p.closed:
	}
}
