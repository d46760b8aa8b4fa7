package sidecar

// A Catalog lists the names that a database has in use. Together with the samples below, it is what ssld init knows
// of a database that has no job yet.
type Catalog struct {
	Labels, Types []string
	// PropertyKeys lists every name that a property has ever had, on a node of any label or on a relationship.
	PropertyKeys []string
	// Unique lists, for each label, the properties that a constraint keeps unique. It is nil if the account may not see constraints.
	Unique map[string][]string
	// Jobs names the jobs that have records, and Writes says where their runs have written.
	Jobs   []string
	Writes []Write
}

// A LabelSample describes the nodes of a label. Only Nodes is about all of them.
type LabelSample struct {
	Nodes, Sampled int
	// Within lists the other labels that every sampled node has.
	Within []string
	// Types lists the types of the relationships that were seen on the sampled nodes.
	Types      []string
	Properties []PropertyProfile
}

// A PropertyProfile sums up the values that one property has on some nodes.
type PropertyProfile struct {
	Name string
	// Present counts the nodes that have the property, and Distinct its different values.
	Present, Distinct int
	// These count the values of each kind. A whole number may be written as 3 or as 3.0.
	Texts, Wholes, Points, Lists int
	// Numbers includes the Wholes, Times counts dates and times of any kind, and Durations the database's own type for those.
	Numbers, Times, Durations int
	// Least and Greatest are among the numbers, and Longest is the length of the longest text.
	Least, Greatest float64
	Longest         int
	// Elements holds the different elements of the lists, in order, unless they are too many to be a palette.
	Elements []Value
}

// A LinkSample describes the relationships of one type on the nodes of one label.
type LinkSample struct {
	// Outgoing and Incoming count all of them. One between two nodes of the label counts in both.
	Outgoing, Incoming int
	Links              []SampledLink
}

// A SampledLink is a relationship as seen from one of its ends, which has the label.
type SampledLink struct {
	Near, Far SampledEnd
	Outgoing  bool
	// Members estimates how many nodes of the label the far end has relationships of this type with.
	Members int
	// Numbers holds the relationship's numeric properties.
	Numbers map[string]float64
	// Texts names its properties that are text, or true or false.
	Texts []string
}

// A PathStep is a relationship and the node at its far end, in a pattern that ssld init proposes.
type PathStep struct {
	// Link and Node are their variables. Those and the Label may be empty.
	Link, Type  string
	Outgoing    bool
	Node, Label string
}

// A SampledEnd is a node of a SampledLink.
type SampledEnd struct {
	ID     string
	Labels []string
	// Outgoing and Incoming count the node's relationships of the link's type.
	Outgoing, Incoming int
	// Numbers holds the node's numeric properties, if both ends have the label.
	Numbers map[string]float64
}
