package jobfile

// checkLengths applies the rules about colors.within and colors.measure. The colors of colors.nodes are checked when they
// are read.
func (c *jobChecker) checkLengths() {
	colors := c.job.Colors
	if colors.Within != "" && !c.job.HasDurations() {
		c.reject("colors.within", "within is for nodes that occupy several colors, and this job has no nodes.duration: "+
			"add that, or to keep pairs on one %s, give an entry rule: together and by", colors.Within)
	}
	if colors.Nodes != nil {
		return
	}
	if _, err := c.palette.Boundaries(colors.Within); err != nil && colors.Within != "" {
		c.reject("colors.within", "%v", err)
	}
	if err := c.palette.CheckMeasure(*c.job); err != nil {
		c.reject("colors.measure", "%v", err)
	}
}
