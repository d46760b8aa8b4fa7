// Package bitset is a fixed-size set of small integers whose words the searches may also work on directly.
package bitset

import (
	"math/bits"

	"github.com/ssld/ssld/coloring/internal/core/lists"
)

// Set holds element i in bit i%64 of word i/64.
type Set []uint64

// Words returns the length of a Set for the elements below size.
func Words(size int) int { return (size + 63) / 64 }

// New returns an empty set for the elements below size.
func New(size int) Set { return make(Set, Words(size)) }

// Has reports whether i is in the set.
func (s Set) Has(i int32) bool { return s[i>>6]>>(i&63)&1 != 0 }

// Add puts i in the set.
func (s Set) Add(i int32) { s[i>>6] |= 1 << (i & 63) }

// Remove takes i out of the set.
func (s Set) Remove(i int32) { s[i>>6] &^= 1 << (i & 63) }

// Len returns the number of elements.
func (s Set) Len() (count int) {
	for _, word := range s {
		count += bits.OnesCount64(word)
	}
	return count
}

// CountCommon returns the number of elements that are also in another set of the same size.
func (s Set) CountCommon(other Set) (count int) {
	for w, word := range s {
		count += bits.OnesCount64(word & other[w])
	}
	return count
}

// IsDisjoint reports whether no element is also in another set of the same size.
func (s Set) IsDisjoint(other Set) bool {
	var common uint64
	for w, word := range s {
		common |= word & other[w]
	}
	return common == 0
}

// Intersection returns a new set with the elements that are also in another of the same size.
func (s Set) Intersection(other Set) Set {
	both := make(Set, len(s))
	for w, word := range s {
		both[w] = word & other[w]
	}
	return both
}

// Subtract takes out the elements of another set of the same size.
func (s Set) Subtract(other Set) {
	for w, word := range other {
		s[w] &^= word
	}
}

// Elements returns the elements in increasing order.
func (s Set) Elements() []int32 { return s.AppendTo(nil) }

// AppendTo appends the elements to a list, in increasing order.
func (s Set) AppendTo(elements []int32) []int32 {
	for w, word := range s {
		for ; word != 0; word &= word - 1 {
			elements = append(elements, Lowest(w, word))
		}
	}
	return elements
}

// Lowest returns the lowest element that word, a nonzero word at the given index of a Set, holds.
func Lowest(index int, word uint64) int32 { return int32(index<<6 | bits.TrailingZeros64(word)) }

// Matrix is a list of sets of one size in one block of memory.
type Matrix struct {
	words int
	bits  []uint64
}

// Reset empties the matrix and gives it a new shape, reusing its memory where that is large enough.
func (m *Matrix) Reset(rows, size int) {
	m.words = Words(size)
	m.bits = lists.Zeroed(m.bits, rows*m.words)
}

// Row returns the set at index i. It shares the matrix's memory.
func (m *Matrix) Row(i int32) Set { return m.bits[int(i)*m.words:][:m.words] }
