"""Minimal generators of matrix groups, printed in full, beside Singular's invariant_algebra_reynolds."""
import json

from harness import Bench, rows

SINGULAR = """LIB "finvar.lib"; ring r = 0, (x(1..{size})), dp; {matrices}
list L = group_reynolds({names}); matrix B = invariant_algebra_reynolds(L[1], 0); ideal I = B; string(I);
intvec d; for (int i = 1; i <= ncols(I); i++) {{ d[i] = deg(I[i]); }} string(sort(d)[1]);"""


def run(bench: Bench) -> None:
    bench.table("Matrix groups")
    for name, size, _, generators, _ in rows("../../tests/fixtures/matrix_groups.tsv"):
        entries = [",".join(str(x) for row in matrix for x in row) for matrix in json.loads(generators)]
        matrices = " ".join(f"matrix M{k}[{size}][{size}] = {listed};" for k, listed in enumerate(entries))
        peer = bench.singular(SINGULAR.format(size=size, matrices=matrices, names=",".join(f"M{k}" for k in range(len(entries)))))
        bench.row(name, bench.invar(f"B = invariants(group({generators})); B; degrees(B)"), {"Singular": peer})
    bench.total()
