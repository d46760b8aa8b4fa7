# The rules of ssld.yaml without its penalties. This job packs the exams into as few slots as it can.
jobs:
  packed:
    nodes:
      label: Exam
      key: code
      where: n.term = $term
      pinned: fixedSlot
      compute:
        candidates: "COUNT { MATCH (n)<-[:ASSESSED_BY]-()<-[:ENROLLED {status: 'active'}]-(s) RETURN DISTINCT s }"
      weight: candidates
    conflicts:
      - match: "(n)<-[:ASSESSED_BY]-()<-[:ENROLLED {status: 'active'}]-(shared:Student)"
    params: {term: 2027S}
    colors:
      nodes:
        label: Slot
        key: number
        where: n.open
        order: start
        capacity: seats
        fits: n.minutes <= duration.between(c.start, c.end).minutes
    write: {property: slot, label_prefix: Slot_, relationship: IN_SLOT}
    budget: 2s
