"""Solves the problem on standard input with OR-Tools CP-SAT. solvers.go describes the protocol."""
import collections
import itertools
import json
import sys

from ortools.sat.python import cp_model

task = json.load(sys.stdin)
problem = task["problem"]
domains = problem["domains"]
model = cp_model.CpModel()
terms = []

colors = [model.new_int_var_from_domain(cp_model.Domain.from_values(domain), "") for domain in domains]
literals = {}


def has(node, color):
    if (node, color) not in literals:
        literal = literals[node, color] = model.new_bool_var("")
        model.add(colors[node] == color).only_enforce_if(literal)
        model.add(colors[node] != color).only_enforce_if(~literal)
    return literals[node, color]


def keep_apart(a, b, gap):
    far = cp_model.Domain(1 - gap, gap - 1).complement()
    return model.add_linear_expression_in_domain(colors[a] - colors[b], far)


def pay(weight):
    """Returns a literal that costs the weight."""
    broken = model.new_bool_var("")
    terms.append(weight * broken)
    return broken


for pair in problem["pairs"] or []:
    a, b, gap = pair["a"], pair["b"], pair["gap"]
    if pair["exact"]:
        model.add_linear_expression_in_domain(colors[a] - colors[b], cp_model.Domain.from_values([-gap, gap]))
        for node, partner in (a, b), (b, a):  # from these clauses, presolve merges the literals of duplex partners
            for color in domains[node]:
                matches = [has(partner, other) for other in (color - gap, color + gap) if other in domains[partner]]
                model.add_bool_or([~has(node, color)] + matches)
    elif pair["hard"]:
        keep_apart(a, b, gap)
    elif gap == 1 and len(domains[a]) <= 3:  # with so few colors, clauses serve local search better than integers do
        broken = pay(pair["cost"])
        for color in set(domains[a]) & set(domains[b]):
            model.add_bool_or([~has(a, color), ~has(b, color), broken])
    else:
        keep_apart(a, b, gap).only_enforce_if(~pay(pair["cost"]))

groups = {tuple(sorted(group)) for group in problem["groups"] or [] if len(group) > 1}
for group in groups:
    model.add_all_different([colors[node] for node in group])
shared = collections.Counter(pair for group in problem["groups"] or [] for pair in itertools.combinations(sorted(group), 2))
for (a, b), count in shared.items():
    costs = problem["by_distance"] + [0]
    for distance in range(1, len(costs) - 1):  # the costs fall with the distance, so each step is paid for by itself
        keep_apart(a, b, distance + 1).only_enforce_if(~pay(count * (costs[distance] - costs[distance + 1])))

for wish in problem["wishes"] or []:
    model.add(colors[wish["node"]] == wish["color"]).only_enforce_if(~pay(wish["cost"]))

if problem["objective"] == "count":
    used = collections.defaultdict(lambda: pay(1))
    for node, domain in enumerate(domains):
        for color in domain:
            model.add_implication(has(node, color), used[color])
elif problem["objective"] == "highest":
    highest = model.new_int_var(0, max(map(max, domains)), "")
    model.add_max_equality(highest, colors)
    terms.append(highest)
model.minimize(cp_model.LinearExpr.sum(terms))


class Printer(cp_model.CpSolverSolutionCallback):
    def on_solution_callback(self):
        print(" ".join(str(domain.index(self.value(color))) for color, domain in zip(colors, domains)), flush=True)


solver = cp_model.CpSolver()
if not solver.parameters.merge_text_format(task["settings"]):
    sys.exit(f"{task['settings']!r} are no CP-SAT parameters")
solver.parameters.max_time_in_seconds = task["seconds"]
print(json.dumps([{"variable": node, "colors": domain} for node, domain in enumerate(domains)]), flush=True)
if solver.solve(model, Printer()) in (cp_model.MODEL_INVALID, cp_model.INFEASIBLE):
    sys.exit("the model is invalid or infeasible")
