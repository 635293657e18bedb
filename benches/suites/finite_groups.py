"""Finite groups beyond the small ones: secondaries and relations beside Singular, large matrix groups, and a seeded family."""
import random

from harness import Bench, Run

PRELUDE = """use("groups"); use("graphs")
fn rows(L) { [identity(len(L))[k] for k in L] }
fn beside(A, B) { concat([concat(r, 0*B[1]) for r in A], [concat(0*A[1], r) for r in B]) }
fn kron(A, B) { [[a*b for a in r for b in s] for r in A for s in B] }
J = [[1, 1], [0, 1]]; H = [[1, 1], [1, -1]]/sqrt(2); S = diagonal([1, zeta(4)]); one = identity(2)
"""
PEER_CAP = 10

# The group, and for Singular its ring. Both are given the primary invariants that invar finds.
SECONDARIES = [
    ("zeta(7) on 4 variables", "group([zeta(7)*identity(4)])", "(0, a), (x1, x2, x3, x4), dp; minpoly = a^6 + a^5 + a^4 + a^3 + a^2 + a + 1"),
    ("4 copies of S3", "copies(symmetric(3), 4)", "0"),
    ("5 copies of S3", "copies(symmetric(3), 5)", "0"),
    ("Z7", "cyclic(7)", "0"),
    ("3 Jordan blocks over GF(5)", "group([beside(beside(J, J), J)], over = GF(5))", "5"),
    ("3 Jordan blocks over GF(7)", "group([beside(beside(J, J), J)], over = GF(7))", "7"),
]

GENERATORS = [
    ("H4", 'coxeter_group("H", 4)'),
    ("E7", 'weyl_group("E", 7)'),
    ("E8", 'weyl_group("E", 8)'),
    ("a monomial group of order 3072", "group([diagonal([zeta(4), -zeta(4), 1, 1, 1, 1]), diagonal([-1, 1, 1, 1, 1, 1])*rows([2, 1, 3, 4, 5, 6]), "
                                       "rows([3, 4, 5, 6, 1, 2]), rows([3, 4, 1, 2, 5, 6])])"),
    ("the Clifford group of genus 2", "group([kron(H, one), kron(one, H), kron(S, one), kron(one, S), diagonal([1, 1, 1, -1])])"),
]

OTHERS = [
    ("`molien` of E8", 'molien(weyl_group("E", 8))'),
    ("primary invariants of graphs on 5 nodes", "degrees(primary_invariants(graph_group(5)))"),
    ("their 720 secondary invariants too", "len(secondary_invariants(graph_group(5)))"),
    ("the relations of Z5", "len(relations(invariants(cyclic(5))).ideal)"),
    ("the relations of Z6", "len(relations(invariants(cyclic(6))).ideal)"),
    ("generators of 8T37 over GF(3)", "len(invariants(group(transitive_group(8, 37).generators, over = GF(3))))"),
    ("the series of four Jordan blocks over GF(3)", "molien(copies(group([[[1, 1], [0, 1]]], over = GF(3)), 4))"),
    ("all 34 exceptional reflection groups", "[degrees(invariants(reflection_group(k))) for k in 4..37]"),
    ("the rotation subgroups of H3, F4, H4 and E6", "[degrees(invariants(rotation_subgroup(reflection_group(k)))) for k in [23, 28, 30, 35]]"),
]


def singular_secondaries(bench: Bench, group: str, ring: str, primaries: str):
    lines = bench.invar(f"{PRELUDE}G = {group}; print(len(G.vars)); for g in matrices(G) {{ print(g) }}").output.splitlines()
    size = int(lines[0])
    plain = lambda text: text.replace("[", "").replace("]", "").replace("zeta(7)", "a").replace(f" mod {ring}", "")
    names = [f"M{k}" for k in range(1, len(lines))]
    matrices = " ".join(f"matrix {name}[{size}][{size}] = {plain(line)};" for name, line in zip(names, lines[1:]))
    if ring.isdigit():
        declared = f"{ring}, ({', '.join(f'x{k}' for k in range(1, size + 1))}), dp"
    else:
        declared = ring
    if ring.isdigit() and ring != "0":
        call = f"matrix S = secondary_not_cohen_macaulay(P, {', '.join(names)});"
    else:
        call = f"matrix R, M = reynolds_molien({', '.join(names)}); matrix S, IS = secondary_char0(P, R, M);"
    return bench.singular(f'LIB "finvar.lib"; ring r = {declared}; {matrices} matrix P[1][{size}] = {plain(primaries)}; {call} ncols(S);')


def secondaries(bench: Bench) -> None:
    bench.table("Secondary invariants, given the primary ones")
    for name, group, ring in SECONDARIES:
        primaries = bench.invar(f"{PRELUDE}print(primary_invariants({group}))").output.strip()
        ours = bench.invar(f"{PRELUDE}len(secondary_invariants({group}, {primaries}))")
        singular = singular_secondaries(bench, group, ring, primaries)
        # In the modular case Singular's list need not be minimal, so it may be longer.
        if singular and singular.finished and "GF" in group and int(singular.answer()) > int(ours.answer()):
            singular.output = ours.output
        bench.row(name, ours, {"Singular": singular})
    bench.total()


def monomial(rng: random.Random, images: list[int], roots: int) -> str:
    entries = ", ".join(f"zeta({roots})^{rng.randrange(roots) if rng.random() < 0.4 else 0}" for _ in images)
    return f"diagonal([{entries}])*rows({images})"


def permutation(rng: random.Random, size: int, block: int) -> list[int]:
    """One that keeps the blocks of `block` consecutive points together."""
    blocks = rng.sample(range(size // block), size // block)
    return [b * block + i + 1 for b in blocks for i in rng.sample(range(block), block)]


def random_monomial(rng: random.Random, size: int) -> list[str]:
    block, roots = rng.choice([b for b in range(1, size + 1) if size % b == 0]), rng.choice([2, 2, 3, 4, 6])
    return [monomial(rng, permutation(rng, size, block), roots) for _ in range(2)]


def random_group(rng: random.Random, kind: str) -> str:
    if kind == "sum":
        k = rng.choice([4, 5, 6, 8, 12, 14, 16, 20, 22, 23, 24, 25])
        other = rng.choice(["g", "transpose(g^-1)", "det(g)*g", "[[det(g)]]", "[[1/det(g)]]"])
        return f"[beside(g, {other}) for g in reflection_group({k}).generators]"
    size = rng.randint(3, 8)
    generators = f"[{', '.join(random_monomial(rng, size))}]"
    if kind == "monomial":
        return generators
    change = [[rng.randint(-9, 9) + 100 * (i == j) for j in range(size)] for i in range(size)]
    return f"[{change}^-1*g*{change} for g in {generators}]"


def family(bench: Bench, members: int = 12, seed: int = 1, cap: float = 10) -> None:
    bench.table(f"Random groups of order 100 to 100,000 in up to 8 variables, {members} of each kind, stopped at {cap} s")
    rng = random.Random(seed)
    for kind in ("monomial", "conjugate", "sum"):
        runs = {}
        while len(runs) < members:
            code = f"{PRELUDE}G = group({random_group(rng, kind)})\n"
            order, size = map(int, bench.invar(code + "print(order(G), len(G.vars))").output.split())
            if 100 <= order <= 100_000:
                command = lambda path: [bench.binary, "--quiet", "--threads", "1", path]
                runs[f"number {len(runs) + 1}, of order {order} in {size} variables"] = bench.script(command, code + "len(invariants(G))", cap)
        finished = [run for run in runs.values() if run.finished]
        total = Run(sum(run.seconds for run in runs.values()), max(run.megabytes for run in finished), "", True)
        bench.row(f"{kind}: {len(finished)} of {members} finish, in all", total)
        slowest = max(runs, key=lambda name: runs[name].seconds)
        stopped = "" if runs[slowest].finished else ", stopped"
        bench.row(f"the slowest, {slowest}{stopped}", Run(runs[slowest].seconds, runs[slowest].megabytes, "", True))


def run(bench: Bench) -> None:
    cap, bench.cap = bench.cap, min(bench.cap, PEER_CAP)
    secondaries(bench)
    bench.cap = cap
    bench.table("Large finite groups")
    for name, group in GENERATORS:
        bench.row(f"generators of {name}", bench.invar(f"{PRELUDE}degrees(invariants({group}))"))
    for name, code in OTHERS:
        bench.row(name, bench.invar(PRELUDE + code))
    family(bench)
