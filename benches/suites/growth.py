"""Each job at a usual size and at ten times that, with the growth in time that its method accounts for."""
import random

from harness import Bench


def polynomial(terms: int) -> str:
    rng = random.Random(terms)
    return " + ".join(f"{rng.randint(1, 10**6)}*x^{rng.randint(1, 200)}*y^{rng.randint(1, 200)}*z^{rng.randint(1, 200)}" for _ in range(terms))


def matrix(n: int) -> list[list[int]]:
    rng = random.Random(n)
    return [[rng.randint(-100, 100) for _ in range(n)] for _ in range(n)]


# The job, its usual size, the power of the size that the method needs, and the script for a size.
CASES = [
    ("reading and printing a polynomial; terms", 40_000, 1, lambda n: polynomial(n)),
    ("building and sorting a list; entries", 100_000, 1, lambda n: f"L = []; for i in 1..{n} {{ L[i] = rem(7919*i, 100003) }}; len(sort(L))"),
    ("walking through a string; characters", 20_000, 1, lambda n: f's = concat(["a" for i in 1..{n}]); len([s[i] for i in 1..{n}])'),
    ("a sum of distinct symbols, printed; symbols", 1000, 2, lambda n: f"sum(x[1..{n}])"),
    ("a sparse product; terms of one factor", 300, 1, lambda n: f"f = {polynomial(n)}; g = {polynomial(301)}; degree(f*g)"),
    ("a substitution; terms", 3000, 1, lambda n: f"f = {polynomial(n)}; degree(subs(f, [x, y], [2*y, x*z]))"),
    ("a gcd in one variable; degree", 1000, 2, lambda n: f"f = [sum([rem(i^k, 1009)*x^i for i in 0..{n}]) for k in 2..4]; degree(gcd(f[1]*f[2], f[1]*f[3]))"),
    ("an orbit sum, printed; points", 100, 3, lambda n: f"orbit(symmetric({n}), x1*x2)"),
    ("the order of a dihedral group by generators; points", 300, 2, lambda n: f"order(group(dihedral({n}).generators))"),
    ("invariants of a symmetric group; points", 300, 2, lambda n: f"len(invariants(symmetric({n})))"),
    ("dimensions of 8T12; degree", 10_000, 1, lambda n: f"len(dimensions(group([(1,3,5,7)(2,4,6,8), (1,3,8)(4,5,7)]), {n}))"),
    ("invariants of a rotation of the plane; order", 30, 3, lambda n: f"degrees(invariants(group([[[zeta({n}), 0], [0, 1/zeta({n})]], [[0, 1], [1, 0]]])))"),
    ("a Hilbert basis in three variables; order", 100, 3, lambda n: f"len(invariants(diagonal_group([[1, 7, 31]], [{n}])))"),
    ("rational invariants of a diagonal group; variables", 100, 2, lambda n: f"len(rational_invariants(diagonal_group([[1..{n}], [i^2 for i in 1..{n}]], [201, 12])).generators)"),
    ("a Hermite form; rows and columns", 50, 3, lambda n: f"M = {matrix(n)}; H = hermite(M)"),
    ("a Gröbner basis of a chain; variables", 50, 3, lambda n: f"len(rgb(concat([x[i] - i*x[i + 1] - 1 for i in 1..{n}], [x[1]^2 - 2]) mod 32003))"),
    ("reducing a food chain; states", 50, 3, lambda n: f"len(nondimensionalize(x[1..{n}], [k[i]*x[i]*x[rem(i, {n}) + 1] - d[i]*x[i] for i in 1..{n}], t).parameters)"),
    ("approximating 10 points; digits", 1000, 2, lambda n: f"len(approximate(solve([x^10 - x - 1]), {n}))"),
    ("a power, printed; digits", 100_000, 2, lambda n: f"10^{n} - 1"),
]


def run(bench: Bench) -> None:
    print("\n## Ten times the size\n\n| Job; size | Size | s | MB | Tenfold: s | MB | Time grows | Method's |\n|---|---|---|---|---|---|---|---|")
    for name, size, power, script in CASES:
        small, large = bench.invar(script(size)), bench.invar(script(10 * size))
        bench.disagreements += not (small.finished and large.finished)
        figures = " | ".join(f"{run.seconds:.3f}{'' if run.finished else ' FAILED'} | {run.megabytes:.0f}" for run in (small, large))
        print(f"| {name} | {size:,} | {figures} | {large.seconds / small.seconds:.0f} | {10**power} |", flush=True)
