"""Triangular sets with and without a symmetry, beside Singular's triangular decomposition. The answer is the number of solutions."""
from harness import Bench
from suites.groebner import cyclic


def diagonal_family(n: int, d: int) -> list[str]:
    """Its group has order d^(n - 1)."""
    product = "*".join(f"x{i + 1}" for i in range(n))
    return [f"x{i + 1}^{d} + {i + 2}*x{(i + 1) % n + 1}^{d} + {product} - {2 * i + 1}" for i in range(n)]


def run(bench: Bench) -> None:
    bench.table("Solving systems")
    families = [(f"diagonal family, {n} variables, degree {d}", diagonal_family(n, d)) for n, d in [(3, 7), (4, 5), (5, 5)]]
    for name, system in [("cyclic-5", cyclic(5)), ("cyclic-6", cyclic(6))] + families:
        names, listed = ",".join(f"x{i + 1}" for i in range(len(system))), ",".join(system)
        singular = f"""LIB "triang.lib"; ring r = 0, ({names}), lp; option(redSB); list T = triangMH(stdfglm(ideal({listed})), 2);
            int count; int i; for (i = 1; i <= size(T); i++) {{ count = count + vdim(std(T[i])); }} count;"""
        peers = {"Singular": bench.singular(singular)}
        if "5 variables" not in name:
            bench.row(name, bench.invar(f"solve([{listed}]).count"), peers)
        bench.row(f"{name}, by its symmetry", bench.invar(f"F = [{listed}]; solve(F, symmetry = symmetry_group(F)).count"), peers)
    chain = "[k[i]*x[rem(i, 50) + 1]*x[rem(3*i, 50) + 1] - d[i]*x[i] for i in 1..50]"
    bench.row("reducing a model with 50 states and 100 parameters", bench.invar(f"len(nondimensionalize(x[1..50], {chain}, t).parameters)"))
