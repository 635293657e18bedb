"""Rational invariants, beside the same elimination in Singular over Q(z). The answer is the length of the basis.

invar also finds the section where none is given, verifies the invariants and tidies them. Singular gets its section."""
import json

from harness import Bench

EXAMPLE_4_1 = """action(z[1..7], [a, b, c, d], [a*d - b*c - 1], [a*z1 + b*z2, c*z1 + d*z2, a*z3 + b*z4, c*z3 + d*z4,
    a^2*z5 + 2*a*b*z6 + b^2*z7, a*c*z5 + (a*d + b*c)*z6 + b*d*z7, c^2*z5 + 2*c*d*z6 + d^2*z7])"""
EXAMPLE_4_2 = """action([x, y0, y1, y2], [p, q, a, b, e], [p^2 + q^2 - 1, e^2 - 1],
    [p*x - q*y0 + a, e*(q*x + p*y0) + b, e*(q + p*y1)/(p - q*y1), e*y2/(p - q*y1)^3])"""
CASES = [
    ("Hubert and Kogan 4.1, graph ideal", EXAMPLE_4_1, ", section = []"),
    ("Hubert and Kogan 4.1", EXAMPLE_4_1, ", section = [z1 + 1, z2, z3]"),
    ("Hubert and Kogan 4.2", EXAMPLE_4_2, ", section = [x, y0, y1]"),
    ("4 points under SE(3)", "euclidean(3, 4)", ""),
    ("5 points under PGL(3)", "projective(2, 5)", ""),
    ("6 points under PGL(3)", "projective(2, 6)", ""),
    ("3 x 3 matrices under conjugation", "conjugation(3)", ""),
    ("equi-affine curves to order 4", "prolong(equiaffine(2), 4)", ""),
]
ELIMINATION = """Z = R.coordinates; below = 1
for f in A.map { below = below*denominator(f)/gcd(below, denominator(f)) }
equations = concat(A.ideal, [denominator(A.map[i])*Z[i] - numerator(A.map[i]) for i in 1..len(Z)], subs(R.section, A.vars, Z), [hh*below - 1])
print(export([map(str, L) for L in [A.vars, concat([hh], A.params), Z, equations]], "json"))"""


def run(bench: Bench) -> None:
    bench.table("Fields of rational invariants")
    for name, action, section in CASES:
        code = f'use("geometry"); A = {action}; R = rational_invariants(A{section})\n'
        variables, eliminated, images, equations = json.loads(bench.invar(code + ELIMINATION).output)
        ring = f"(0, {','.join(variables)}), ({','.join(eliminated + images)}), (dp({len(eliminated)}), dp)"
        singular = f"LIB \"elim.lib\"; ring r = {ring}; option(redSB); ideal B = std(ideal({','.join(equations)})); size(nselect(B, 1..{len(eliminated)}));"
        bench.row(name, bench.invar(code + "len(R.basis)"), {"Singular": bench.singular(singular)})
    bench.total()
