// Package memory is a store that lives in the process, for tests of what is built on package sidecar. It passes the same
// suite as the Neo4j adapter, package storetest, but knows no Cypher. It reads the time from package time, so under
// testing/synctest its leases and schedules follow the fake clock.
package memory

import (
	"maps"
	"slices"
	"strconv"
	"sync"

	"github.com/ssld/ssld/sidecar"
)

// Properties are those of a node or a relationship.
type Properties = map[string]sidecar.Value

// Store is a property graph with ssld's records. It is safe for concurrent use, and its zero value is empty.
type Store struct {
	mutex sync.Mutex
	// revision counts all changes, and edits those that its users have made to the graph.
	revision, edits int
	nodes           []*node // by ID, and nil once deleted
	links           []link
	// labels and types hold every name that was ever used, as Neo4j does.
	labels, types map[string]bool
	jobs          map[string]*jobRecord
	notices       []*storedNotice // the oldest first
}

var _ sidecar.Store = (*Store)(nil)

type node struct {
	id         string
	labels     []string
	properties Properties
}

type link struct {
	id, from, to, kind string
	properties         Properties
}

func (n *node) is(label string) bool { return n != nil && slices.Contains(n.labels, label) }

// set removes the properties that are given as null.
func (n *node) set(properties Properties) {
	maps.Copy(n.properties, properties)
	maps.DeleteFunc(n.properties, func(_ string, value sidecar.Value) bool { return value.IsNull() })
}

// lock returns what unlocks.
func (s *Store) lock() func() {
	s.mutex.Lock()
	if s.jobs == nil {
		s.labels, s.types, s.jobs = map[string]bool{}, map[string]bool{}, map[string]*jobRecord{}
	}
	return s.mutex.Unlock
}

func (s *Store) noteEdit() { s.revision, s.edits = s.revision+1, s.edits+1 }

// node returns nil if there is none with the ID.
func (s *Store) node(id string) *node {
	if index, err := strconv.Atoi(id); err == nil && index >= 0 && index < len(s.nodes) {
		return s.nodes[index]
	}
	return nil
}

// Create adds a node and returns its ID.
func (s *Store) Create(labels []string, properties Properties) string {
	defer s.lock()()
	n := &node{id: strconv.Itoa(len(s.nodes)), labels: slices.Clone(labels), properties: Properties{}}
	n.set(properties)
	for _, label := range labels {
		s.labels[label] = true
	}
	s.nodes = append(s.nodes, n)
	s.noteEdit()
	return n.id
}

// Relate adds a relationship between the nodes with two IDs.
func (s *Store) Relate(from, kind, to string, properties Properties) {
	defer s.lock()()
	s.relate(from, kind, to, properties)
	s.noteEdit()
}

func (s *Store) relate(from, kind, to string, properties Properties) {
	s.revision++
	s.links, s.types[kind] = append(s.links, link{strconv.Itoa(s.revision), from, to, kind, maps.Clone(properties)}), true
}

// Set changes properties of a node, and adds labels to it. Null removes a property.
func (s *Store) Set(id string, properties Properties, labels ...string) {
	defer s.lock()()
	n := s.node(id)
	n.set(properties)
	n.relabel(labels, nil)
	s.noteEdit()
}

func (n *node) relabel(add, remove []string) {
	n.labels = slices.DeleteFunc(n.labels, func(label string) bool { return slices.Contains(remove, label) || slices.Contains(add, label) })
	n.labels = append(n.labels, add...)
}

// Delete removes a node with its relationships.
func (s *Store) Delete(id string) {
	defer s.lock()()
	if s.node(id) == nil {
		return
	}
	s.nodes[slices.Index(s.nodes, s.node(id))] = nil
	s.links = slices.DeleteFunc(s.links, func(l link) bool { return l.from == id || l.to == id })
	s.noteEdit()
}

// Get returns a node's labels, in order, and its properties. Both are nil if there is no such node.
func (s *Store) Get(id string) (labels []string, properties Properties) {
	defer s.lock()()
	if n := s.node(id); n != nil {
		return slices.Sorted(slices.Values(n.labels)), maps.Clone(n.properties)
	}
	return nil, nil
}
