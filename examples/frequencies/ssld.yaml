jobs:
  frequencies:
    nodes:
      label: Transmitter
      key: name
      compute:                  # only old equipment has a highest frequency
        outOfRange: "[mhz IN $licensed WHERE mhz > n.highestMHz]"
      forbidden: outOfRange
    conflicts:
      - match: (source), (target)   # neighbors need another frequency
        where: point.distance(source.position, target.position) < $reach
      - match: (source), (target)   # and close ones a guard band too
        where: point.distance(source.position, target.position) < $close
        gap: 0.6
      - match: (source), (target)   # the two ends of a link are a duplex pair, exactly 9 MHz apart
        where: source.link = target.link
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
    colors:
      values: &licensed [88.1, 88.3, 88.5, 88.7, 88.9, 89.1, 89.3, 89.5,    # in MHz: the lower band
                         97.1, 97.3, 97.5, 97.7, 97.9, 98.1, 98.3, 98.5]    # and the upper band
    params: {reach: 22, close: 10, horizon: 50, licensed: *licensed}
    write: {property: mhz, label_prefix: MHz_}
    budget: 3s
