"""Invariants of forms under SL(2) and SL(3), beside Macaulay2's InvariantRing. The answer lists the generators' degrees."""
import json

from harness import Bench

# With no bound, both programs prove that the list is complete. Macaulay2 takes no bound.
CASES = [("binary_forms(4)", None), ("binary_forms(5)", 18), ("binary_forms(6)", 15), ("binary_forms(8)", 10), ("ternary_forms(3)", 6), ("binary_forms(7)", 18)]
DESCRIPTION = 'print(export([str(A.params)[2..len(str(A.params))-1], str(A.ideal[1]), [map(str, row) for row in jacobian(A.map, A.vars)]], "json"))'


def run(bench: Bench) -> None:
    bench.table("Invariants of forms")
    for action, bound in CASES:
        code = f'use("forms"); A = {action}\n'
        parameters, equation, matrix = json.loads(bench.invar(code + DESCRIPTION).output.replace("_", ""))
        rows = ",".join("{" + ",".join(row) + "}" for row in matrix)
        macaulay2 = f"""needsPackage "InvariantRing"; S = QQ[{parameters}]; I = ideal({equation}); M = matrix{{{rows}}};
            R = QQ[x_1..x_{len(matrix)}]; print sort flatten(degree \\ invariants linearlyReductiveAction(I, transpose M, R))"""
        ours = bench.invar(code + f"degrees(invariants(A{f', max_degree = {bound}' if bound else ''}))")
        bench.row(action + (f" to degree {bound}" if bound else ""), ours, {"Macaulay2": bench.macaulay2(macaulay2)})
