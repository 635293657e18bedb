"""Start-up, the groups that no peer reaches, and the gain from a second thread."""
from harness import Bench, Run, rows
from suites.groebner import katsura


def run(bench: Bench) -> None:
    bench.table("Start-up and large permutation groups, on two threads")
    bench.row("start-up, best of 20", min((bench.invar("1") for _ in range(20)), key=lambda run: run.seconds))
    for points in ("9", "10"):
        groups = [row for row in rows("transitive_groups.tsv") if row[1] == points]
        runs = {name: bench.invar(f"degrees(invariants(group({generators})))", threads=2) for name, _, _, generators in groups}
        total, peak = sum(run.seconds for run in runs.values()), max(run.megabytes for run in runs.values())
        bench.row(f"all {len(runs)} transitive groups on {points} points", Run(total, peak, "", all(run.finished for run in runs.values())))
        slowest = max(runs, key=lambda name: runs[name].seconds)
        bench.row(f"the slowest, {slowest}", runs[slowest])
    bench.row("graphs on five nodes", bench.invar('use("graphs"); len(invariants(graph_group(5)))', threads=2))

    bench.table("Two threads against one")
    longest = next(row for row in rows("transitive_groups.tsv") if row[0] == slowest)[3]
    runs = {
        slowest: f"degrees(invariants(group({longest})))",
        "katsura-10 over Q": f"len(rgb([{','.join(katsura(10))}]))",
        "a dense product": "f = (1 + x + y + z + t)^30; degree(f*(f + 1))",
        "binary septics to degree 20": 'use("forms"); degrees(invariants(binary_forms(7), max_degree = 20))',
    }
    for name, code in runs.items():
        bench.row(name, bench.invar(code, threads=2), {"one thread": bench.invar(code)})
