"""Schedules the shop on standard input with OR-Tools CP-SAT. solvers.go describes the protocol."""
import json
import sys

from ortools.sat.python import cp_model

task = json.load(sys.stdin)
shop = task["problem"]
operations = shop["operations"]
changeovers = {(each["from"], each["to"]): each["time"] for each in shop["changeovers"] or []}
horizon = sum(each["duration"] for each in operations) + len(operations) * max(changeovers.values(), default=0)
model = cp_model.CpModel()

starts = [model.new_int_var(0, horizon - each["duration"], "") for each in operations]
ends = [start + each["duration"] for start, each in zip(starts, operations)]

job_ends, intervals = {}, [[] for _ in shop["copies"]]
for start, end, each in zip(starts, ends, operations):
    if each["job"] in job_ends:
        model.add(start >= job_ends[each["job"]])
    job_ends[each["job"]] = end
    intervals[each["machine"]].append(model.new_fixed_size_interval_var(start, each["duration"], ""))

for on_machine, copies in zip(intervals, shop["copies"]):
    if copies == 1:
        model.add_no_overlap(on_machine)
    else:
        model.add_cumulative(on_machine, [1] * len(on_machine), copies)

# A changeover holds for every pair, not only for neighbors, so a literal for each pair takes the place of a circuit.
for a, b in sorted({tuple(sorted(pair)) for pair in changeovers}):
    a_first = model.new_bool_var("")
    model.add(starts[b] >= ends[a] + changeovers.get((a, b), 0)).only_enforce_if(a_first)
    model.add(starts[a] >= ends[b] + changeovers.get((b, a), 0)).only_enforce_if(~a_first)

if shop["due"]:
    lateness = [model.new_int_var(0, horizon, "") for _ in job_ends]
    for job, end in job_ends.items():
        model.add(lateness[job] >= end - shop["due"][job])
    model.minimize(sum(lateness))
else:
    makespan = model.new_int_var(0, horizon, "")
    model.add_max_equality(makespan, list(job_ends.values()))
    model.minimize(makespan)


class Printer(cp_model.CpSolverSolutionCallback):
    def on_solution_callback(self):
        print(" ".join(str(self.value(start) + 1) for start in starts), flush=True)


solver = cp_model.CpSolver()
if not solver.parameters.merge_text_format(task["settings"]):
    sys.exit(f"{task['settings']!r} are no CP-SAT parameters")
solver.parameters.max_time_in_seconds = task["seconds"]
print(json.dumps([{"variable": index} for index in range(len(starts))]), flush=True)
if solver.solve(model, Printer()) in (cp_model.MODEL_INVALID, cp_model.INFEASIBLE):
    sys.exit("the model is invalid or infeasible")
