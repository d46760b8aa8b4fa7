// The shop of data.cypher buys a machining center, which turns, mills and drills, but takes a fifth longer than the machine
// that was made for the step.

CREATE (:Machine {name: 'center'});

MATCH (operation:Operation)-[:ON]->(machine:Machine)
CREATE (operation)-[:CAN_RUN_ON]->(machine);

MATCH (operation:Operation)-[:ON]->(machine:Machine), (center:Machine {name: 'center'}) WHERE machine.name IN ['lathe', 'mill', 'drill']
CREATE (operation)-[:CAN_RUN_ON {minutes: operation.minutes * 6 / 5}]->(center);
