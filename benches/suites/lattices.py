"""Hermite and Smith forms beside FLINT, and Hilbert bases beside Normaliz. A form's answer is its last entry."""
import random

from harness import Bench


def run(bench: Bench) -> None:
    bench.table("Normal forms of random matrices with entries to ±100")
    for n in (100, 200, 400):
        rng = random.Random(n)
        matrix = [[rng.randint(-100, 100) for _ in range(n)] for _ in range(n)]
        cases = [
            ("Hermite", 'hermite(M, style = "row")', "M.hnf()"),
            ("Hermite with transform", 'hermite_with_transform(M, style = "row").H', "M.hnf(transform=True)[0]"),
            ("Smith", "smith(M)", "M.snf()"),
        ]
        for name, ours, theirs in cases:
            peer = bench.flint(f"import sys; sys.set_int_max_str_digits(0); M = fmpz_mat({matrix})", f"H = {theirs}", f"H[{n - 1}, {n - 1}]")
            bench.row(f"{name}, {n} x {n}", bench.invar(f"M = {matrix}; {ours}[{n}][{n}]"), {"FLINT": peer})
    bench.table("Diagonal groups")
    for n in (18, 20):
        text = f"amb_space {n}\nnonnegative\ncongruences 1\n{' '.join(map(str, range(n)))} {n}\n"
        peer = bench.peer("normaliz", lambda path: ["-d", "-x=1", path], text, "group.in", then="head -n 1 {}.out | cut -d ' ' -f 1")
        bench.row(f"Hilbert basis of Z{n}", bench.invar(f"B = invariants(diagonal_group([[0..{n - 1}]], [{n}])); B; len(B)"), {"Normaliz": peer})
    code = "len(rational_invariants(diagonal_group([[1..200], [i^2 for i in 1..200]], [201, 12])).generators)"
    bench.row("rational invariants on 200 variables", bench.invar(code))
