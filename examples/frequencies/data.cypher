// 60 made-up transmitters on a plain of 100 by 60 km. Positions come from arithmetic on each one's number, so every
// load gives the same graph. Every fifth is old equipment that tunes to the lower band only. TX01 and TX02 are the two
// ends of link 1, TX03 and TX04 of link 2, and so on.

UNWIND range(1, 60) AS id
WITH id, [k IN [1, 2] | reduce(x = id * 2 + k, round IN [1, 2, 3] | (x * x + 40503 * x + round) % 2147483647) / 16] AS draws
CREATE (:Transmitter {
  name: 'TX' + right('0' + toString(id), 2),
  link: (id + 1) / 2,
  position: point({x: (id - 1) % 10 * 10 + draws[0] % 120 / 10.0, y: (id - 1) / 10 * 10 + draws[1] % 120 / 10.0}),
  highestMHz: CASE WHEN id % 5 = 0 THEN 90.5 END
});
