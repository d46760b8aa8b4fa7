package sidecar

import "context"

// HubReader reads shared nodes for showing them. A Snapshot has only the pairs that they make.
type HubReader interface {
	// ReadWithHubs is Read, and in the same transaction reads every node that a relationship of one of the types, in
	// either direction, joins to another node of the job. The types need not be among the job's conflicts. The hubs come
	// in the order of the types, and a node with relationships of two types comes twice. After those come the shared nodes of
	// each of the job's scans that has no PlainType, with the scan's Key as their Type.
	ReadWithHubs(ctx context.Context, job Job, types []string) (*Snapshot, []HubNode, error)
}

// A HubNode is a shared node, with the nodes that are on it by one Type of relationship.
type HubNode struct {
	ID, Type string
	Labels   []string
	// Properties holds those that are text or a number.
	Properties map[string]Value
	// Members holds the ID of each node once, in any order. The snapshot may lack one that was created during the read.
	Members []string
}
