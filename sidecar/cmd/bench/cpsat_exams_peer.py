"""Makes the ITC2007 timetable on standard input with OR-Tools CP-SAT. solvers.go describes the protocol."""
import collections
import itertools
import json
import sys

from ortools.sat.python import cp_model

task = json.load(sys.stdin)
session = task["problem"]
periods, rooms, minutes = session["Periods"], session["Rooms"], session["Minutes"]
sizes = [len(students or []) for students in session["Exams"]]
front, exclusive = session["FrontLoad"], set(session["Exclusive"] or [])
days = list(itertools.accumulate(int(i > 0 and p["Start"][:10] != periods[i - 1]["Start"][:10]) for i, p in enumerate(periods)))
model, costs = cp_model.CpModel(), []


def looked_up(index, values):
    value = model.new_int_var(min(values), max(values), "")
    model.add_element(index, values, value)
    return value


def among(values):
    return model.new_int_var_from_domain(cp_model.Domain.from_values(values), "")


period = [among([i for i, p in enumerate(periods) if p["Minutes"] >= length]) for length in minutes]
room = [among([i for i, r in enumerate(rooms) if r["Seats"] >= size]) for size in sizes]
day = [looked_up(each, days) for each in period]
for exam in range(len(sizes)):
    late = front["Cost"] if exam in (session["Largest"] or []) else 0
    costs.append(looked_up(period[exam], [p["Penalty"] + late * (i >= len(periods) - front["Periods"]) for i, p in enumerate(periods)]))
    costs.append(looked_up(room[exam], [r["Penalty"] for r in rooms]))

# Each room is a cumulative resource over the periods, of which an exclusive exam takes all. Mixed lengths are left out of the
# model to keep it small, and are priced afterwards like the rest.
for number, each in enumerate(rooms):
    intervals, demands = [], []
    for exam, size in enumerate(sizes):
        if size <= each["Seats"]:
            here = model.new_bool_var("")
            model.add(room[exam] == number).only_enforce_if(here)
            model.add(room[exam] != number).only_enforce_if(~here)
            intervals.append(model.new_optional_fixed_size_interval_var(period[exam], 1, here, ""))
            demands.append(each["Seats"] if exam in exclusive else max(size, 1))
    model.add_cumulative(intervals, demands, each["Seats"])

for a, b in session["Exclusions"] or []:
    model.add(period[a] != period[b])
for a, b in session["Coincidences"] or []:
    model.add(period[a] == period[b])
for a, b in session["Afters"] or []:
    model.add(period[a] > period[b])

shared = collections.Counter(pair for exams in session["Students"] for pair in itertools.combinations(sorted(exams), 2))
far, spread = len(periods), session["PeriodSpread"]
for (a, b), students in shared.items():
    model.add(period[a] != period[b])
    near, in_a_day, in_a_row = (model.new_bool_var("") for _ in range(3))
    apart = lambda least: cp_model.Domain.from_intervals([[-far - least, -least], [least, far + least]])
    model.add_linear_expression_in_domain(period[a] - period[b], apart(spread + 1)).only_enforce_if(~near)
    model.add(day[a] != day[b]).only_enforce_if(~in_a_day)
    model.add_linear_expression_in_domain(period[a] - period[b], apart(2)).only_enforce_if([in_a_day, ~in_a_row])
    costs.append(students * (near + session["TwoInADay"] * in_a_day + max(session["TwoInARow"] - session["TwoInADay"], 0) * in_a_row))
model.minimize(sum(costs))


class Printer(cp_model.CpSolverSolutionCallback):
    def on_solution_callback(self):
        print(*(self.value(each) + 1 for each in period), *(self.value(each) for each in room), flush=True)


solver = cp_model.CpSolver()
if not solver.parameters.merge_text_format(task["settings"]):
    sys.exit(f"{task['settings']!r} are no CP-SAT parameters")
solver.parameters.max_time_in_seconds = task["seconds"]
print(json.dumps([{"variable": index} for index in range(2 * len(sizes))]), flush=True)
if solver.solve(model, Printer()) in (cp_model.MODEL_INVALID, cp_model.INFEASIBLE):
    sys.exit("the model is invalid or infeasible")
