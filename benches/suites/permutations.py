"""Minimal generators of the transitive groups, printed in full, beside Singular's invariant_algebra_perm."""
from harness import Bench, rows

SINGULAR = """LIB "finvar.lib"; ring r = 0, (x(1..{points})), dp;
matrix B = invariant_algebra_perm(list({generators}), 0); ideal I = B; string(I);
intvec d; for (int i = 1; i <= ncols(I); i++) {{ d[i] = deg(I[i]); }} string(sort(d)[1]);"""


def singular_permutations(generators: str) -> str:
    cycles = (g.strip("()").split(")(") for g in generators.strip("[]").split("),("))
    return ",".join("list(" + ",".join(f"list({cycle})" for cycle in g) + ")" for g in cycles)


def run(bench: Bench) -> None:
    groups = rows("transitive_groups.tsv")
    bench.table("Transitive groups on 7 and 8 points")
    for name, points, _, generators in groups:
        if int(points) <= 8:
            peer = bench.singular(SINGULAR.format(points=points, generators=singular_permutations(generators)))
            bench.row(name, bench.invar(f"B = invariants(group({generators})); B; degrees(B)"), {"Singular": peer})
    bench.total(finished_only=True)
