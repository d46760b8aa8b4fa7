// Package coloring gives the nodes of a conflict graph as few colors as it can within a time budget.
//
// Build a [Graph] with a [Builder] or [FromGonum], and pass it to [Solve]. [Repair] makes a broken coloring valid
// with few changes, [Rename] brings a new coloring close to an old one, and [Check] audits any coloring.
//
// Every solve is anytime: it has a valid coloring almost at once, improves it until the budget or the context ends,
// and reports a proved lower bound beside it. No coloring leaves the package without passing [Check], which shares no
// code with the searches.
//
// A panic during a solve, which is a bug, can always be recovered by the caller. One on a worker's goroutine is raised
// again on the caller's once the other workers have stopped, as an error whose text has the value and the worker's stack.
package coloring
