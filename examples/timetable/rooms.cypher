// Six rooms for the university of data.cypher, and a conference that has booked the largest for the first day.

UNWIND [['Aula', 'Main', 120], ['Hall', 'Main', 100], ['Gym', 'Sports', 100], ['B12', 'Main', 80], ['B14', 'Main', 80], ['C3', 'Annex', 60]] AS room
CREATE (:Room {name: room[0], building: room[1], seats: room[2], rent: CASE room[1] WHEN 'Sports' THEN 20 ELSE 0 END, open: true});

MATCH (room:Room {name: 'Aula'}), (slot:Slot) WHERE slot.number <= 3
CREATE (room)-[:BOOKED_IN]->(slot);
