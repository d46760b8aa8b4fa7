"""Schedules the flexible shop or project on standard input with CP-SAT through PyJobShop. solvers.go describes the protocol."""
import json
import sys

from ortools.sat.python import cp_model
from pyjobshop import Model
from pyjobshop.solvers.ortools.CPModel import CPModel

task = json.load(sys.stdin)
shop = task["problem"]
model = Model()
machines = [model.add_machine(breaks=[tuple(each) for each in own]) for own in shop.get("breaks", [[]] * shop["machines"])]
renewables = [model.add_renewable(units) for units in shop["units"] or []]
if "horizon" in shop:
    tasks = [model.add_task(latest_end=shop["horizon"], allow_breaks=not unbroken) for unbroken in shop["unbroken"]]
else:
    tasks = [model.add_task() for _ in shop["tasks"]]
modes = []  # the task and the machine of each
for index, each in enumerate(shop["tasks"]):
    for mode in each["modes"]:
        modes.append((index, mode["machine"]))
        if machines:
            model.add_mode(tasks[index], machines[mode["machine"]], mode["duration"])
        else:
            model.add_mode(tasks[index], renewables, mode["duration"], each["demands"])
    for successor in each["next"] or []:
        model.add_end_before_start(tasks[index], tasks[successor])
built = CPModel(model.data())


class Printer(cp_model.CpSolverSolutionCallback):
    def on_solution_callback(self):
        starts = [self.value(each.start) + 1 for each in built.variables.task_vars]
        chosen = [machine for (_, machine), used in zip(modes, built.variables.mode_vars) if machines and self.value(used)]
        print(*starts, *chosen, flush=True)


solver = cp_model.CpSolver()
if not solver.parameters.merge_text_format(task["settings"]):
    sys.exit(f"{task['settings']!r} are no CP-SAT parameters")
solver.parameters.max_time_in_seconds = task["seconds"]
print(json.dumps([{"variable": index} for index in range(len(tasks) * (2 if machines else 1))]), flush=True)
if solver.solve(built.model, Printer()) in (cp_model.MODEL_INVALID, cp_model.INFEASIBLE):
    sys.exit("the model is invalid or infeasible")
