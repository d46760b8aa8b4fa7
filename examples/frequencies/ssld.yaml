jobs:
  frequencies:
    nodes:
      label: Transmitter
      key: name
      allowed: tunesTo          # absent on those that tune to anything
    conflicts:
      - query: |                # neighbors need another frequency, and close ones a guard band too
          MATCH (a:Transmitter), (b:Transmitter)
          WHERE a.name < b.name
          WITH a, b, point.distance(a.position, b.position) AS km
          WHERE km < $reach
          RETURN a AS source, b AS target, CASE WHEN km < $close THEN 0.6 ELSE 0.2 END AS gap
      - query: |                # the two ends of a link are a duplex pair, exactly 9 MHz apart
          MATCH (a:Transmitter), (b:Transmitter)
          WHERE a.link = b.link AND a.name < b.name
          RETURN a AS source, b AS target
        rule: exactly
        gap: 9
    penalties:
      interference:             # further off, a shared frequency is allowed, and costs more the nearer the two are
        query: |
          MATCH (a:Transmitter), (b:Transmitter)
          WHERE a.name < b.name
          WITH a, b, point.distance(a.position, b.position) AS km
          WHERE km < $horizon
          RETURN a AS source, b AS target, ceil($horizon - km) AS strength
        weight: strength
    params: {reach: 22, close: 10, horizon: 50}
    colors:
      values: [88.1, 88.3, 88.5, 88.7, 88.9, 89.1, 89.3, 89.5,    # licensed, in MHz: the lower band
               97.1, 97.3, 97.5, 97.7, 97.9, 98.1, 98.3, 98.5]    # and the upper band
    write: {property: mhz, label_prefix: MHz_}
    budget: 3s
