"""Solves the problem on standard input with toulbar2. solvers.go describes the protocol.

The settings name a method of toulbar2's user manual: vns is "-vns -O=-1 -E", with which the manual solves CELAR's
scen07; pils is "-pils", with as many runs as the time allows; hbfs is the default search.
"""
import collections
import itertools
import json
import math
import sys

import numpy
import pytoulbar2

task = json.load(sys.stdin)
problem, method = task["problem"], task["settings"]
domains, pairs, wishes = problem["domains"], problem["pairs"] or [], problem["wishes"] or []
shared = collections.Counter(pair for group in problem["groups"] or [] for pair in itertools.combinations(sorted(group), 2))
frequencies = sorted(set().union(*domains))

# The cost of breaking a hard rule is above that of any valid plan.
forbidden = 1 + frequencies[-1] + sum(each["cost"] for each in pairs + wishes) + sum(shared.values()) * max(problem["by_distance"] or [0])
network = pytoulbar2.CFN(forbidden, vns=-4 if method == "vns" else None, verbose=0)
if method == "vns":
    network.Option.setVarOrder("-1")
    network.Option.boostingBTD = True
elif method == "pils":
    network.Option.pils_cmd = "100000 0 0.333 100 500 10000 0.1 0.5 0.1 0.1"

variable_of, colors_of, sizes = {}, {}, []  # the first two by node


def add_variable(size):
    sizes.append(size)
    return network.AddVariable(f"x{len(sizes)}", range(size))


def merge(nodes, joint_colors):
    variable = add_variable(len(joint_colors))
    for node, colors in zip(nodes, zip(*joint_colors)):
        variable_of[node], colors_of[node] = variable, numpy.array(colors)


# The two links of a duplex pair become one variable, as in the instances that come with toulbar2.
for pair in pairs:
    a, b = pair["a"], pair["b"]
    if pair["exact"] and pair["hard"] and a not in variable_of and b not in variable_of:
        merge([a, b], [(x, y) for x in domains[a] for y in domains[b] if abs(x - y) == pair["gap"]])
for node, domain in enumerate(domains):
    if node not in variable_of:
        merge([node], [(color,) for color in domain])

tables = {}  # the sum of all costs on the same variables, by those variables in order


def add_costs(scope, costs):
    if len(scope) == 2 and scope[0] == scope[1]:
        scope, costs = scope[:1], costs.diagonal()
    elif list(scope) != sorted(scope):
        scope, costs = scope[::-1], costs.T
    tables[scope] = tables.get(scope, 0) + costs


def post(scope, costs):
    network.AddFunction(list(scope), numpy.minimum(costs, forbidden).ravel().tolist())


def distances(a, b):
    return abs(colors_of[a][:, None] - colors_of[b])


for pair in pairs:
    a, b = pair["a"], pair["b"]
    broken = distances(a, b) != pair["gap"] if pair["exact"] else distances(a, b) < pair["gap"]
    add_costs((variable_of[a], variable_of[b]), broken * (forbidden if pair["hard"] else pair["cost"]))
for wish in wishes:
    add_costs((variable_of[wish["node"]],), (colors_of[wish["node"]] != wish["color"]) * wish["cost"])

if problem["objective"] == "count":
    for color in frequencies:
        used = add_variable(2)
        add_costs((used,), numpy.array([0, 1]))
        for node, colors in colors_of.items():
            if color in colors:
                add_costs((variable_of[node], used), numpy.outer(colors == color, [forbidden, 0]))
elif problem["objective"] == "highest":
    highest = add_variable(len(frequencies))
    add_costs((highest,), numpy.array(frequencies))
    for node, colors in colors_of.items():
        add_costs((variable_of[node], highest), (colors[:, None] > frequencies) * forbidden)

for scope, costs in tables.items():
    post(scope, costs)
for (a, b), count in shared.items():  # posted one by one, since a timetable's tables can take gigabytes
    by_distance = numpy.array([forbidden] + [count * cost for cost in problem["by_distance"][1:]] + [0])
    post((variable_of[a], variable_of[b]), by_distance.take(distances(a, b), mode="clip"))

print(json.dumps([{"variable": variable_of[node], "colors": colors_of[node].tolist()} for node in range(len(domains))]), flush=True)
try:
    network.Solve(showSolutions=1, timeLimit=math.ceil(task["seconds"]))
except network.SolverOut:  # the time is up, and the plans are printed
    pass
