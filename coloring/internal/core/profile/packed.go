package profile

import "math/bits"

// A Packed holds what is taken of several small resources in one word for each unit of time, and so tests all at once. Its cost
// grows with the length of a demand, which makes it the choice only where those are short.
//
// Each resource has a field of the word. A sum is added that makes the field's top bit come on just when the capacity is exceeded.
type Packed struct {
	taken      []uint64
	bias, tops uint64
	shifts     []int
}

// NewPacked reports false if the capacities do not fit into one word.
func NewPacked(capacities []uint32) (*Packed, bool) {
	p, shift := &Packed{}, 0
	for _, capacity := range capacities {
		width := bits.Len32(capacity) + 1
		top := uint64(1) << (width - 1)
		p.shifts, p.tops, p.bias = append(p.shifts, shift), p.tops|top<<shift, p.bias|(top-1-uint64(capacity))<<shift
		shift += width
	}
	return p, shift <= 64
}

// Demand returns the word for an amount of one resource, which must be within its capacity. The words of several resources add up.
func (p *Packed) Demand(resource int, amount uint32) uint64 {
	return uint64(amount) << p.shifts[resource]
}

// Clear frees everything.
func (p *Packed) Clear() { p.taken = p.taken[:0] }

// Earliest returns the first start from a time on at which a demand fits.
func (p *Packed) Earliest(time, length int, demand uint64) int {
	demand += p.bias
	for checked := time; ; {
		end := min(time+length, len(p.taken))
		at := end - 1
		for at >= checked && (p.taken[at]+demand)&p.tops == 0 {
			at--
		}
		if at < checked {
			return time
		}
		time, checked = at+1, end
	}
}

// Take adds a demand for a length of time.
func (p *Packed) Take(start, length int, demand uint64) {
	if more := start + length - len(p.taken); more > 0 {
		p.taken = append(p.taken, make([]uint64, more)...)
	}
	for at := start; at < start+length; at++ {
		p.taken[at] += demand
	}
}
