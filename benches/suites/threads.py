"""Long runs on two threads beside one, each the best of three that take turns. The answer is the last part of each result."""
from harness import Bench, rows
from suites.groebner import PRIME, cyclic, katsura
from suites.growth import matrix


def run(bench: Bench) -> None:
    bench.table("Two threads against one")
    generators = {row[0]: row[3] for row in rows("transitive_groups.tsv")}
    lists = {
        "10T38": f"invariants(group({generators['10T38']}))",
        "graphs on six nodes to degree 11": "invariants(graph_group(6), max_degree = 11)",
        "binary septics to degree 24": "invariants(binary_forms(7), max_degree = 24)",
        f"cyclic-9 over GF({PRIME})": f"rgb([{','.join(cyclic(9))}] mod {PRIME})",
        f"katsura-12 over GF({PRIME})": f"rgb([{','.join(katsura(12))}] mod {PRIME})",
        "katsura-10 over Q": f"rgb([{','.join(katsura(10))}])",
        "Hermite with transform, 500 x 500": f"hermite_with_transform({matrix(500)}).V",
        "dense product, (1+x+y+z+t)^30": "[subs((1 + x + y + z + t)^30*((1 + x + y + z + t)^30 + 1), [x, y, z], [0, 0, 0])]",
    }
    for name, expression in lists.items():
        code = f'use("graphs"); use("forms"); L = {expression}; L[len(L)]'
        turns = [(bench.invar(code, threads=2), bench.invar(code)) for _ in range(3)]
        two, one = (min(runs, key=lambda run: (run.finished, run.seconds)) for runs in zip(*turns))
        bench.row(name, two, {"one thread": one})
