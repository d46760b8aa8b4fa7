// A made-up metal shop: 12 orders for five products, which pass through seven machines in different sequences.

UNWIND ['saw', 'lathe', 'mill', 'drill', 'welder', 'paint booth', 'center'] AS name
CREATE (:Machine {name: name});

// The paint booth has one shift, and the mill is serviced tomorrow morning.
MATCH (booth:Machine {name: 'paint booth'}), (mill:Machine {name: 'mill'})
WITH booth, mill, localdatetime({date: date() + duration('P1D'), hour: 6}) AS morning
SET booth.hours = ['Mon-Fri 08:00-18:00']
CREATE (mill)-[:DOWN]->(:Service {start: morning, end: morning + duration('PT4H')});

// Each step of a product's routing has a machine, the time to set it up, and the time for each piece, in units of five minutes.
// Painting cannot be left half done overnight.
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
  takes: duration({minutes: 5 * (routing[step - 1][1] + pieces * routing[step - 1][2])}), mayPause: machine.name <> 'paint booth'
})-[:CAN_RUN_ON]->(machine);

MATCH (a:Operation), (b:Operation {order: a.order, step: a.step + 1})
CREATE (a)-[:NEXT]->(b);

// The machining center turns, mills and drills, but takes a fifth longer than the machine that was made for the step.
MATCH (operation:Operation)-[:CAN_RUN_ON]->(machine:Machine), (center:Machine {name: 'center'}) WHERE machine.name IN ['lathe', 'mill', 'drill']
CREATE (operation)-[:CAN_RUN_ON {takes: duration({minutes: operation.takes.minutes * 6 / 5})}]->(center);

// The first operation was done an hour ago.
MATCH (o:Operation {name: 'A1'}) WITH o, datetime.truncate('hour', datetime()) - duration('PT1H') AS finished
SET o.startedAt = finished - o.takes, o.finishedAt = finished;
