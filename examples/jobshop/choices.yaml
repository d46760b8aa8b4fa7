# The shop of ssld.yaml, with a choice of machines. It needs choices.cypher beside data.cypher.
jobs:
  choices:
    nodes: {label: Operation, key: name, duration: minutes, pinned: startedAt}
    conflicts:
      - {relationship: NEXT, rule: before}
    assign:
      machine:
        nodes: {label: Machine, key: name}
        options: CAN_RUN_ON
        duration: minutes                  # on the relationship, and otherwise the operation's own
        changeover: {by: product, time: 5} # a machine stands still for five minutes between two products
        write: {property: machine, relationship: RUNS_ON, label_prefix: On_}
    colors:
      range: {from: 0, to: 1439}
    write: {property: start}
    budget: 3s
