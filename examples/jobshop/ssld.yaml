jobs:
  shop:
    nodes:
      label: Operation
      key: name
      duration: minutes
      pinned: startedAt                    # an operation that has started stays where it is
    conflicts:
      - {relationship: NEXT, rule: before} # the steps of an order run one after another
      - shared: ON                         # a machine does one operation at a time
    colors:
      range: {from: 0, to: 1439}           # minutes from the start of the first shift
    write: {property: start}
    budget: 3s
