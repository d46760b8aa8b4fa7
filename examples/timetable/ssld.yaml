jobs:
  exams:
    nodes:
      label: Exam
      key: code
      where: n.term = $term
      pinned: fixedSlot         # LAW101 has an outside examiner, who comes for slot 3
      weight: candidates
    conflicts:
      - shared: SITS            # two exams conflict if one student sits both
    penalties:
      spread:                   # for each student, two exams cost 16 if they are one slot apart, 8 if two, and so on
        shared: SITS
        by_distance: [0, 16, 8, 4, 2, 1]
      same_day:                 # and 10 more if they are on one day
        shared: SITS
        by: day
        weight: 10
    params: {term: 2027S}
    colors:
      range: {from: 1, to: 36}  # three slots a day, for twelve days
      properties:
        day: [1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 5, 6, 6, 6,
              7, 7, 7, 8, 8, 8, 9, 9, 9, 10, 10, 10, 11, 11, 11, 12, 12, 12]
      capacity: 420             # seats in one slot
    write: {property: slot, label_prefix: Slot_}
    budget: 5s
    schedule: "0 2 * * *"       # look for a better timetable every night
    timezone: Europe/Paris
    watch: 2s                   # and repair it by day, moving as few exams as possible
