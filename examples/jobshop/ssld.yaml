jobs:
  shop:
    nodes:
      label: Operation
      key: name
      duration: takes
      started: startedAt                   # what has started stays where it is
      finished: finishedAt
    conflicts:
      - {relationship: NEXT, rule: before} # the steps of an order run one after another
    assign:
      machine:
        nodes: {label: Machine, key: name}
        options: CAN_RUN_ON
        duration: takes                    # on the relationship, and otherwise the operation's own
        changeover: {by: product, time: 15m}
        write: {property: machine, relationship: RUNS_ON, label_prefix: On_}
    timezone: Europe/Berlin
    time:
      step: 5m
      open: ["Mon-Fri 06:00-22:00"]
      hours: hours                         # a machine may have shorter hours of its own
      closed: MATCH (resource:Machine)-[:DOWN]->(s:Service) RETURN resource, s.start AS start, s.end AS end
      pause: mayPause
      freeze: 1h                           # a repair leaves the next hour alone if it can
    write: {property: start, end: end}
    budget: 3s
