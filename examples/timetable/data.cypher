// A made-up university: 12 departments with 20 modules each, an exam for each module, 1,800 students who take up to five
// modules, and 36 slots.
// The choices come from arithmetic on the student's number, so every load gives the same graph.

// Three slots a day on twelve weekdays. The last of each day is shorter, and does without the large hall.
UNWIND range(0, 35) AS i
WITH i, date('2027-06-07') + duration({weeks: i / 15, days: i % 15 / 3}) AS day, [9, 13, 16][i % 3] AS hour
CREATE (:Slot {
  number: i + 1, start: localdatetime({date: day, hour: hour}), end: localdatetime({date: day, hour: CASE WHEN hour < 16 THEN hour + 3 ELSE 18 END}),
  seats: CASE WHEN hour < 16 THEN 420 ELSE 240 END, open: true
});

WITH ['ART', 'BIO', 'CHE', 'CSC', 'ECO', 'ENG', 'GEO', 'HIS', 'LAW', 'MAT', 'PHY', 'PSY'] AS departments
UNWIND range(0, 239) AS i
WITH i, departments[i / 20] + toString(101 + i % 20) AS code
CREATE (:Module {code: 'M-' + code})-[:ASSESSED_BY]->(:Exam {code: code, term: '2027S', minutes: CASE WHEN i % 4 = 1 THEN 180 ELSE 120 END});

MATCH (module:Module)
WITH module ORDER BY module.code
WITH collect(module) AS modules
UNWIND range(1, 1800) AS id
WITH modules, id, [k IN range(1, 8) | reduce(x = id * 8 + k, round IN [1, 2, 3] | (x * x + 40503 * x + round) % 2147483647) / 16] AS draws
WITH modules, id, draws, draws[0] % 12 AS major, (draws[0] + 1 + draws[1] % 3) % 12 AS minor
CREATE (student:Student {id: id})
WITH modules, student, draws, [
  major * 20 + draws[2] % 20, major * 20 + draws[3] % 20,
  minor * 20 + draws[4] % 20, minor * 20 + draws[5] % 20,
  draws[6] % 240
] AS choices
// Every sixth student has also withdrawn from a module.
FOREACH (module IN [choice IN [draws[7] % 240] WHERE student.id % 6 = 0 AND NOT choice IN choices | modules[choice]] |
  CREATE (student)-[:ENROLLED {status: 'withdrawn'}]->(module))
WITH modules, student, choices
UNWIND choices AS choice
WITH DISTINCT student, modules[choice] AS module
CREATE (student)-[:ENROLLED {status: 'active'}]->(module);

MATCH (exam:Exam {code: 'LAW101'})
SET exam.fixedSlot = 3;
