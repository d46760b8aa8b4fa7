// A made-up metal shop: 12 orders for five products, which pass through six machines in different sequences.

UNWIND ['saw', 'lathe', 'mill', 'drill', 'welder', 'paint booth'] AS name
CREATE (:Machine {name: name});

// Each step of a product's routing has a machine, the minutes to set it up, and the minutes for each piece.
WITH {
  shaft:   [['saw', 5, 1], ['lathe', 15, 3], ['mill', 10, 1], ['drill', 5, 1]],
  flange:  [['lathe', 10, 2], ['drill', 10, 2], ['mill', 10, 1], ['paint booth', 15, 1]],
  bracket: [['saw', 5, 1], ['drill', 5, 1], ['welder', 10, 2], ['paint booth', 15, 1]],
  frame:   [['saw', 10, 6], ['welder', 20, 10], ['mill', 15, 5], ['drill', 10, 3], ['paint booth', 15, 6]],
  housing: [['mill', 20, 5], ['welder', 10, 4], ['lathe', 15, 4], ['drill', 5, 2], ['paint booth', 10, 3]]
} AS routings
UNWIND [
  ['A', 'shaft', 12], ['B', 'frame', 4], ['C', 'flange', 15], ['D', 'bracket', 20], ['E', 'housing', 6], ['F', 'shaft', 8],
  ['G', 'frame', 6], ['H', 'flange', 10], ['I', 'bracket', 14], ['J', 'housing', 9], ['K', 'shaft', 16], ['L', 'frame', 3]
] AS order
WITH order[0] AS letter, order[1] AS product, order[2] AS pieces, routings[order[1]] AS routing
UNWIND range(1, size(routing)) AS step
MATCH (machine:Machine {name: routing[step - 1][0]})
CREATE (:Operation {
  name: letter + toString(step), order: letter, step: step, product: product,
  minutes: routing[step - 1][1] + pieces * routing[step - 1][2]
})-[:ON]->(machine);

MATCH (a:Operation), (b:Operation {order: a.order, step: a.step + 1})
CREATE (a)-[:NEXT]->(b);

// The shift has just begun, and the first operation is already on the saw.
MATCH (o:Operation {name: 'A1'}) SET o.startedAt = 0;
