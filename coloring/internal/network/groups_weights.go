package network

// noTree is the tree without members.
const noTree = -1

// weightTrees keeps disjoint sets of members as treaps, in the order of the members' numbers, which is that of their weights.
// A tree is named by its root. Its shape, and so the rounding of its sums, depends on nothing but its members.
type weightTrees []treeNode

type treeNode struct {
	lighter, heavier, size int32
	weight, sum            float64
}

func newWeightTrees(members []member) weightTrees {
	t := make(weightTrees, len(members))
	for i, m := range members {
		t[i].weight = m.weight
	}
	return t
}

// priority is a hash that gives no two members the same.
func priority(m int32) uint32 {
	x := uint32(m) * 0x9e3779b1
	x = (x ^ x>>15) * 0x85ebca6b
	return x ^ x>>13
}

func (t weightTrees) totals(tree int32) (size int32, sum float64) {
	if tree == noTree {
		return 0, 0
	}
	return t[tree].size, t[tree].sum
}

// join makes a member the root of two trees.
func (t weightTrees) join(lighter, m, heavier int32) int32 {
	lighterSize, lighterSum := t.totals(lighter)
	heavierSize, heavierSum := t.totals(heavier)
	t[m] = treeNode{lighter, heavier, lighterSize + 1 + heavierSize, t[m].weight, lighterSum + t[m].weight + heavierSum}
	return m
}

func (t weightTrees) insert(tree, m int32) int32 {
	switch {
	case tree == noTree || priority(m) > priority(tree):
		lighter, heavier := t.split(tree, m)
		return t.join(lighter, m, heavier)
	case m < tree:
		return t.join(t.insert(t[tree].lighter, m), tree, t[tree].heavier)
	}
	return t.join(t[tree].lighter, tree, t.insert(t[tree].heavier, m))
}

func (t weightTrees) remove(tree, m int32) int32 {
	switch {
	case m == tree:
		return t.merge(t[m].lighter, t[m].heavier)
	case m < tree:
		return t.join(t.remove(t[tree].lighter, m), tree, t[tree].heavier)
	}
	return t.join(t[tree].lighter, tree, t.remove(t[tree].heavier, m))
}

// split parts a tree at a member that is not in it.
func (t weightTrees) split(tree, m int32) (lighter, heavier int32) {
	switch {
	case tree == noTree:
		return noTree, noTree
	case m < tree:
		lighter, heavier = t.split(t[tree].lighter, m)
		return lighter, t.join(heavier, tree, t[tree].heavier)
	}
	lighter, heavier = t.split(t[tree].heavier, m)
	return t.join(t[tree].lighter, tree, lighter), heavier
}

func (t weightTrees) merge(lighter, heavier int32) int32 {
	switch {
	case lighter == noTree:
		return heavier
	case heavier == noTree:
		return lighter
	case priority(lighter) > priority(heavier):
		return t.join(t[lighter].lighter, lighter, t.merge(t[lighter].heavier, heavier))
	}
	return t.join(t.merge(lighter, t[heavier].lighter), heavier, t[heavier].heavier)
}

// pairWeights adds up the larger weight of each pair that a member forms with the others in a tree, which it may be in or not.
func (t weightTrees) pairWeights(tree, m int32) (sum float64) {
	var lighter int32
	for tree != noTree {
		n := &t[tree]
		if tree <= m {
			size, _ := t.totals(n.lighter)
			lighter += size + int32(oneIf(tree < m))
		}
		if tree >= m {
			_, heavier := t.totals(n.heavier)
			sum += heavier + n.weight*float64(oneIf(tree > m))
		}
		switch {
		case tree < m:
			tree = n.heavier
		case tree > m:
			tree = n.lighter
		default:
			tree = noTree
		}
	}
	return sum + float64(lighter)*t[m].weight
}
