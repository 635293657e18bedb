"""Start-up, and the groups that no peer reaches."""
from harness import Bench, Run, rows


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
