package rename

import "github.com/ssld/ssld/coloring/internal/core/spec"

// SitesInReach reorders a list of sites. First come those that one renaming of a plan's classes, to colors up to the
// highest, could leave untouched together. They are chosen in the order of the list, which the others keep too.
func SitesInReach(p *spec.Problem, plan, sites []int32, highest int32) []int32 {
	var reached, others []int32
	colorOf, classOf := map[int32]int32{}, map[int32]int32{}
	for _, site := range sites {
		var named []int32 // the classes that this site has given a color
		fits := true
		for _, node := range p.Sites.Nodes[site] {
			switch class, stored := plan[node], p.Stored[node]; {
			case stored == 0, colorOf[class] == stored:
			case stored <= highest && colorOf[class] == 0 && classOf[stored] == 0:
				colorOf[class], classOf[stored], named = stored, class, append(named, class)
			default:
				fits = false
			}
		}
		if fits {
			reached = append(reached, site)
			continue
		}
		for _, class := range named {
			classOf[colorOf[class]], colorOf[class] = 0, 0
		}
		others = append(others, site)
	}
	return append(reached, others...)
}
