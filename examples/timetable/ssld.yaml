jobs:
  exams:
    nodes:
      label: Exam
      key: code
      where: n.term = $term
      pinned: fixedSlot         # LAW101 has an outside examiner, who comes for slot 3
      compute:                  # counted in every run, so it never goes stale
        candidates: "COUNT { MATCH (n)<-[:ASSESSED_BY]-()<-[:ENROLLED {status: 'active'}]-(s) RETURN DISTINCT s }"
      weight: candidates
    conflicts:
      - &student                # two exams conflict if one student is enrolled for both
        match: "(n)<-[:ASSESSED_BY]-()<-[:ENROLLED {status: 'active'}]-(shared:Student)"
    penalties:
      spread:                   # for each student, two exams cost 16 if they are one slot apart, 8 if two, and so on
        <<: *student
        by_distance: [0, 16, 8, 4, 2, 1]
      same_day:                 # and 10 more if they are on one day
        <<: *student
        by: day
        weight: 10
    params: {term: 2027S}
    colors:
      nodes:                    # the slots are nodes too
        label: Slot
        key: number
        where: n.open
        order: start
        capacity: seats
        compute:
          day: date(n.start)
          minutes: duration.between(n.start, n.end).minutes
        fits: n.minutes <= c.minutes   # a long exam needs a long slot
    write: {property: slot, label_prefix: Slot_, relationship: IN_SLOT}
    budget: 5s
    schedule: "0 2 * * *"       # look for a better timetable every night
    timezone: Europe/Paris
    watch: 2s                   # and repair it by day, moving as few exams as possible
