# The timetable of ssld.yaml, with a room for each exam. It needs rooms.cypher beside data.cypher.
jobs:
  rooms:
    nodes:
      label: Exam
      key: code
      where: n.term = $term
      pinned: fixedSlot
      compute:
        candidates: "COUNT { MATCH (n)<-[:ASSESSED_BY]-()<-[:ENROLLED {status: 'active'}]-(s) RETURN DISTINCT s }"
      weight: candidates
    conflicts:
      - &student
        match: "(n)<-[:ASSESSED_BY]-()<-[:ENROLLED {status: 'active'}]-(shared:Student)"
    assign:
      room:
        nodes: {label: Room, key: name, where: n.open, capacity: seats}
        closed: MATCH (resource:Room)-[:BOOKED_IN]->(color:Slot) RETURN resource, color
        write: {property: room, relationship: IN_ROOM}
    penalties:
      spread: {<<: *student, by_distance: [0, 16, 8, 4, 2, 1]}
      same_day: {<<: *student, by: day, weight: 10}
      rent: {color: rent, of: room}                    # the gym costs 20 for each exam
      lengths: {mixed: minutes, of: room, weight: 15}  # nobody likes to write while others leave
    params: {term: 2027S}
    colors:
      nodes:
        label: Slot
        key: number
        where: n.open
        order: start
        capacity: seats
        compute:
          day: date(n.start)
          minutes: duration.between(n.start, n.end).minutes
        fits: n.minutes <= c.minutes
    write: {property: slot, label_prefix: Slot_, relationship: IN_SLOT}
    agendas: {Student: id, Room: name}
    budget: 5s
