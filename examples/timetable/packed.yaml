# The rules of ssld.yaml without its penalties. This job packs the exams into as few slots as it can.
jobs:
  packed:
    nodes: {label: Exam, key: code, where: n.term = $term, pinned: fixedSlot, weight: candidates}
    conflicts:
      - shared: SITS
    params: {term: 2027S}
    colors:
      nodes: {label: Slot, key: number, where: n.open, order: start, capacity: seats}
    write: {property: slot, label_prefix: Slot_, relationship: IN_SLOT}
    budget: 2s
