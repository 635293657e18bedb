"""Products and greatest common divisors, beside FLINT. The answer is the number of terms.

invar's time is that of the whole script less that of a script that only builds the operands."""
from harness import Bench

CASES = [
    ("dense product, (1+x+y+z+t)^20", "(1+x+y+z+t)^20", "f + 1", "*"),
    ("dense product, (1+x+y+z+t)^30", "(1+x+y+z+t)^30", "f + 1", "*"),
    ("sparse product, power 12", "(1+x+y+2*z^2+3*t^3+5*u^5)^12", "(1+u+t+2*z^2+3*y^3+5*x^5)^12", "*"),
    ("dense gcd", "(1+x+y+z+t)^10*((2+x-y+z-t)^10 + 1)", "(1+x+y+z+t)^10*((3-x+y+2*z+t)^10 + 2)", "gcd"),
    ("sparse gcd", "((1+x^3+y^5+z^7+t^2*u)^7 + x)*((x^2+y+z^3*u+t^4)^6 + 3)", "((1+x^3+y^5+z^7+t^2*u)^7 + x)*((x*y+z^2+t+u^5)^6 - y)", "gcd"),
    ("coprime gcd", "(1+x+y+z+t)^20 + x", "(2+x-y+z-t)^20 + y", "gcd"),
]


def run(bench: Bench) -> None:
    bench.table("Polynomial arithmetic")
    for name, f, g, operation in CASES:
        operands = f"f = {f}\ng = {g}\n"
        work, peer_work = ("f*g", "f*g") if operation == "*" else ("gcd(f, g)", "f.gcd(g)")
        repeats = 1 if operation == "*" else 10
        ours = bench.invar(f"{operands}for i in 1..{repeats} {{ h = {work} }}")
        ours.seconds -= min(bench.invar(operands).seconds for _ in range(3))
        ours.output = bench.invar(f"{operands}len(terms({work}))").output
        setup = 'x, y, z, t, u = fmpz_mpoly_ctx.get(("x", "y", "z", "t", "u"), "lex").gens()\n' + operands.replace("^", "**")
        bench.row(name + (f", {repeats} times" if repeats > 1 else ""), ours, {"FLINT": bench.flint(setup, f"for i in range({repeats}): h = {peer_work}", "len(h)")})
