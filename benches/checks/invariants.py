"""Series, decompositions, relations and equivariants of finite and reductive groups."""
import random
from dataclasses import dataclass

from .inputs import nested, permutations, singular_matrix
from .peers import GAP, LIE, SINGULAR, Case

# A size, 0 for characteristic 0, and the order of a root of unity in that field.
COPRIME_FIELDS = [(0, 2), (0, 2), (0, 3), (0, 4), (7, 3), (5, 4), (32003, 2), (25, 3), (49, 4)]
MODULAR_FIELDS = [(2, 1), (3, 2), (4, 3), (9, 4), (2, 1), (3, 2)]
CHARACTERISTICS = {4: 2, 9: 3, 25: 5, 49: 7}
MINIMAL_POLYNOMIALS = {3: "a^2+a+1", 4: "a^2+1"}
# The weights of each type whose modules are small.
WEIGHTS = {
    "A1": [[1], [2], [3], [4], [5], [6]], "A2": [[1, 0], [0, 1], [1, 1], [2, 0], [0, 2], [3, 0]],
    "B2": [[1, 0], [0, 1], [0, 2]], "G2": [[1, 0], [0, 1]], "B3": [[1, 0, 0], [0, 0, 1]],
    "A3": [[1, 0, 0], [0, 1, 0], [0, 0, 1], [2, 0, 0]], "C3": [[1, 0, 0], [0, 1, 0]],
    "D4": [[1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]],
}
SORTED_DEGREES = ("intvec v; for (int i = 1; i <= ncols(B); i++) { v[i] = deg(B[i]); }"
                  "string(sort(v)[1]); kill v, i;")


@dataclass
class FiniteGroup:
    """Its entries are written with a root of unity a."""
    size: int
    root: int
    matrices: list[list[list[str]]]
    change: list[list[int]]
    """invar gets the group in other coordinates, so that it is not monomial."""

    @property
    def n(self) -> int:
        return len(self.change)

    def ours(self) -> str:
        root = f"zeta({self.root})"
        over = ""
        if self.size:
            root = f"Z({self.size})^{(self.size - 1) // self.root}"
            over = f", over = GF({self.size})"
        return (f"a = {root}; T = {self.change}; M = [{','.join(map(nested, self.matrices))}]; "
                f"G = group([T*m*T^-1 for m in M]{over}); ")

    def ring(self, variables: int) -> str:
        p = CHARACTERISTICS.get(self.size, self.size)
        if self.root > 2 and (p == 0 or (p - 1) % self.root):
            return (f"ring r = ({p}, a), (x(1..{variables})), dp;"
                    f"minpoly = {MINIMAL_POLYNOMIALS[self.root]};")
        has_order = lambda a: [k for k in range(1, 5) if pow(a, k, p) == 1][:1] == [self.root]
        root = next(filter(has_order, range(1, p))) if p else -1
        return f"ring r = {p}, (x(1..{variables})), dp; number a = {root};"

    def theirs(self) -> str:
        return ",".join(map(singular_matrix, self.matrices))


def finite_group(rng: random.Random, fields: list[tuple[int, int]], most: int) -> FiniteGroup:
    """Monomial, or in the modular case also with a transvection."""
    size, root = rng.choice(fields)
    n = rng.randint(2, most if root <= 2 else min(most, 3))
    entry = lambda: f"a^{rng.choice([0, rng.randrange(root)])}"
    matrices = [[[entry() if image == j + 1 else "0" for j in range(n)] for image in g]
                for g in permutations(rng, n)]
    # Singular fails on the trivial group.
    swap = [2, 1, *range(3, n + 1)]
    last = [[str(int(image == j + 1)) for j in range(n)] for image in swap]
    if root > 1 and rng.random() < 0.6:
        last = [[f"a^{rng.randrange(root) if i else 1}" if i == j else "0" for j in range(n)]
                for i in range(n)]
    if fields is MODULAR_FIELDS and (size < 4 and n == 2 or size == 2) and rng.random() < 0.4:
        last = [[str(int(i == j or (i, j) == (0, 1))) for j in range(n)] for i in range(n)]
    skew = rng.choice([0, 1, 1])
    change = [[int(i == j) + skew * (j > i) * rng.randint(-1, 2) for j in range(n)]
              for i in range(n)]
    return FiniteGroup(size, root, matrices[:rng.randint(1, 2)] + [last], change)


def molien_series(rng: random.Random) -> Case:
    """By the average of a character times 1/det(1 - t g^-1), over the classes."""
    group = finite_group(rng, [(0, 2), (0, 3), (0, 4), (0, 5)], 4)
    target, character = rng.choice([
        ("trivial(G)", "1"), ("G", "TraceMat(g)"), ("dual(G)", "TraceMat(g^-1)"),
        ("sym_power(G, 2)", "(TraceMat(g)^2 + TraceMat(g^2))/2"),
        (f"wedge_power(G, {group.n})", "DeterminantMat(g)")])
    return Case(group.ours() + f"subs([molien(G), molien(G, {target})], t, 1/1000)",
                f"a := E({group.root});; G := Group({','.join(map(nested, group.matrices))});;"
                "average := f -> Sum(ConjugacyClasses(G), c -> Size(c)*f(Representative(c))/"
                "DeterminantMat(One(G) - Representative(c)^-1/1000))/Size(G);;"
                f"Print([average(g -> 1), average(g -> {character})]);")


def modular_dimensions(rng: random.Random) -> Case:
    """Three ways to the same numbers, against kernels."""
    group = finite_group(rng, MODULAR_FIELDS, 4)
    return Case(group.ours() + "H = series(molien(G), 5); [dimensions(G, 5)[2..6], "
                "[coefficient(H, t^d) for d in 1..5], [len(invariant_space(G, d)) for d in 1..5]]",
                group.ring(group.n) + "intvec v; for (int d = 1; d <= 5; d++) {"
                f"v[d] = size(invariant_basis(d, {group.theirs()})); }}"
                'string(v, ",", v, ",", v); kill v, d, r;')


def modular_series(rng: random.Random) -> Case:
    """A conjugate of a permutation group has the series of its orbits in every characteristic."""
    p, n = rng.choice([2, 3, 3, 5]), rng.randint(5, 6)
    cycles = list(range(1, n + 1))
    for start in range(0, rng.randint(1, n // p) * p, p):
        cycles[start:start + p] = cycles[start + 1:start + p] + [cycles[start]]
    # Scaling each cycle by a unit normalizes them, which keeps the group small.
    unit = rng.randrange(1, p)
    scaled = [i + 1 if cycles[i] == i + 1 else i // p * p + i * unit % p + 1 for i in range(n)]
    change = [[int(i == j) + (j > i) * rng.randrange(p) for j in range(n)] for i in range(n)]
    return Case('use("groups"); '
                f"T = {change}; P = group(map(permutation, {[cycles, scaled]}), vars = {n}); "
                f"G = group([T*m*T^-1 for m in matrices(P)], over = GF({p})); "
                "subs([molien(G), molien(G, G)], t, 1/1000)",
                f"G := Group(List({[cycles, scaled]}, g -> PermutationMat(PermList(g), {n})));;"
                "average := f -> Sum(Elements(G), g -> f(g)/DeterminantMat(One(G) - g/1000))"
                "/Size(G);; Print([average(g -> 1), average(TraceMat)]);")


def rewritings(rng: random.Random) -> Case:
    """An invariant comes back when the generators are put into its expression."""
    group = finite_group(rng, rng.choice([COPRIME_FIELDS, MODULAR_FIELDS]), 4)
    return Case(group.ours() + f"f = sum(concat([invariant_space(G, d) for d in 2..{rng.randint(2, 8)}]))\n"
                "r = represent(G, f + x1^0); graph = r.symbols - r.values\n"
                'print(export([graph, [r.expr - f - 1 + 0*graph[1]]], "singular"))',
                "@ poly f = result[2][1]; ideal F = result[1];"
                f"for (int i = 1; i <= size(F); i++) {{ f = subst(f, var({group.n} + i), var({group.n} + i) - F[i]); }}"
                "string(size(f)); kill i, R;", "0")


def generator_degrees(rng: random.Random) -> Case:
    group = finite_group(rng, COPRIME_FIELDS, 3)
    return Case(group.ours() + "degrees(invariants(G))",
                group.ring(group.n) + f"list L = group_reynolds({group.theirs()});"
                f"ideal B = invariant_algebra_reynolds(L[1]); {SORTED_DEGREES} kill r;")


def hilbert_ideals(rng: random.Random) -> Case:
    group = finite_group(rng, rng.choice([COPRIME_FIELDS, MODULAR_FIELDS]), 3)
    return Case(group.ours() + "degrees(hilbert_ideal(G))",
                group.ring(group.n) + f"list L = invariant_ring({group.theirs()});"
                "ideal B = ideal(L[1]), ideal(L[2]);"
                f"B = minbase(ideal(matrix(B) - matrix(jet(B, 0)))); {SORTED_DEGREES} kill r;")


def decompositions(rng: random.Random) -> Case:
    """The primaries cut out the origin, and all are invariant. The secondaries are independent
    modulo the primaries, and as many as the product of the degrees over the order."""
    group = finite_group(rng, COPRIME_FIELDS, 4)
    return Case(group.ours() + "P = primary_invariants(G); S = secondary_invariants(G, P)\n"
                "assert(len(S)*order(G) == prod(degrees(P)))\n"
                'print(export([P, concat(S, P), [g*G.vars for g in G.generators]], "singular"))',
                "@ ideal P = std(result[1]); ideal B = result[1], result[2]; int moved;"
                "for (int i = 1; i <= nrows(result[3]); i++) {"
                "map g = R, ideal(submat(result[3], i, 1..nvars(R)));"
                "moved = moved + (matrix(g(B)) != matrix(B)); kill g; }"
                "matrix C = coeffs(reduce(result[2], P), kbase(P));"
                'string(dim(P), ",", moved, ",", size(result[2]) - nvars(R) - rank(C));'
                "kill i, moved, R;",
                "0,0,0")


def relations(rng: random.Random) -> Case:
    """The same ideal as by elimination, and no more generators than it needs."""
    group = finite_group(rng, rng.choice([COPRIME_FIELDS, MODULAR_FIELDS]), 3)
    return Case(group.ours() + "B = invariants(G); R = relations(B[1..min(len(B), 7)])\n"
                "graph = R.symbols - R.values\n"
                'print(export([graph, concat(graph, R.ideal, [0*graph[1]])], "singular"))',
                f"@ int n = {group.n}; ideal F = result[1]; intvec w = 1:n; poly X = 1;"
                "for (int i = 1; i <= n; i++) { X = X*var(i); }"
                "for (i = 1; i <= size(F); i++) { w[n + i] = deg(F[i]); }"
                'list L = ringlist(R); L[3][1] = list("wp", w); def r = ring(L); setring r;'
                "list given = imap(R, result); ideal I = eliminate(given[1], imap(R, X));"
                "ideal J = given[2]; J = J[size(given[1]) + 1..ncols(J)];"
                "intvec v = size(reduce(I, std(J))), size(reduce(J, std(I))),"
                "size(J) - size(minbase(I)); string(v); kill n, i, v, w, r, R;", "0,0,0")


def module_generators(group: FiniteGroup, target: str, size: int) -> str:
    """The degrees in V of those invariants of V + W* that are linear in W*. `target` is the matrix
    on W of the matrix g."""
    n = group.n
    return (group.ring(n + size) + f"list M = {group.theirs()}; for (int k = 1; k <= size(M); k++)"
            f"{{ matrix g = M[k]; M[k] = dsum(g, transpose(inverse({target}))); }}"
            "list L = group_reynolds(M[1..size(M)]); ideal A = invariant_algebra_reynolds(L[1]);"
            f"intvec w = 0:{n}, 1:{size}; ideal B; for (k = 1; k <= ncols(A); k++) {{"
            "if (deg(A[k], w) == 1) { B = B, A[k]; } } B = simplify(B, 2);"
            f"{SORTED_DEGREES} kill k, w, r;")


def equivariants(rng: random.Random) -> Case:
    group = finite_group(rng, COPRIME_FIELDS, rng.choice([2, 2, 3]))
    ours, theirs = rng.choice([("G", "g"), ("dual(G)", "transpose(inverse(g))")])
    return Case(group.ours() + f"[max(degrees(F)) + 1 for F in equivariants(G, {ours})]",
                module_generators(group, theirs, group.n))


def semi_invariants(rng: random.Random) -> Case:
    group = finite_group(rng, COPRIME_FIELDS, 3)
    k = rng.randint(1, 3)
    return Case(group.ours() + f"values = [det(g)^{k} for g in G.generators]\n"
                "[d + 1 for d in degrees(semi_invariants(G, values))]",
                module_generators(group, f"matrix(det(g)^{k})", 1))


def reductive_modules(rng: random.Random, most: int) -> tuple[str, str, list[list[int]]]:
    """A type, code that makes V a sum of its modules, and their weights."""
    kind = rng.choice(list(WEIGHTS))
    weights = rng.choices(WEIGHTS[kind], k=rng.randint(1, most))
    code = (f'simple = w -> irreducible_module("{kind[0]}", {kind[1]}, w); '
            f"V = direct_sum({', '.join(f'simple({w})' for w in weights)}); ")
    return kind, code, weights


def multiplicities(kind: str, weights: list[list[int]], wanted: list[int], top: int) -> str:
    module = "+".join(f"1X{w}" for w in weights)
    return f"for d = 1 to {top} do print(sym_tensor(d, {module}, {kind})|{wanted}) od"


def reductive_dimensions(rng: random.Random) -> Case:
    kind, code, weights = reductive_modules(rng, 3)
    zero = [0] * int(kind[1])
    return Case(code + "for n in dimensions(V, 6)[2..7] { print(n) }\n"
                "for d in 1..3 { print(len(invariant_space(V, d))) }",
                "\n".join(multiplicities(kind, weights, zero, top) for top in (6, 3)))


def reductive_series(rng: random.Random) -> Case:
    kind, code, weights = reductive_modules(rng, 2)
    wanted = rng.choice([[0] * int(kind[1]), *WEIGHTS[kind]])
    return Case(code + f"H = series(molien(V, simple({wanted})), 7)\n"
                "for d in 1..7 { print(coefficient(H, t^d)) }",
                multiplicities(kind, weights, wanted, 7))


def reductive_equivariants(rng: random.Random) -> Case:
    kind, code, weights = reductive_modules(rng, 2)
    wanted = rng.choice(WEIGHTS[kind])
    return Case(code + f"for d in 1..3 {{ print(len(equivariant_space(V, simple({wanted}), d))) }}",
                multiplicities(kind, weights, wanted, 3))


KINDS = [
    (molien_series, GAP), (modular_dimensions, SINGULAR), (generator_degrees, SINGULAR),
    (modular_series, GAP), (rewritings, SINGULAR),
    (hilbert_ideals, SINGULAR), (decompositions, SINGULAR), (relations, SINGULAR),
    (equivariants, SINGULAR), (semi_invariants, SINGULAR), (reductive_dimensions, LIE),
    (reductive_series, LIE), (reductive_equivariants, LIE),
]
