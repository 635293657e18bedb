"""Reduced grevlex bases of the cyclic and Katsura systems, beside msolve and Singular. The answer is their length."""
import importlib.util
import shutil
from pathlib import Path
from typing import Optional

from harness import Bench, Run

PRIME = 1073741827


def cyclic(n: int) -> list[str]:
    sums = ["+".join("*".join(f"x{(i + j) % n + 1}" for j in range(k)) for i in range(n)) for k in range(1, n)]
    return sums + ["*".join(f"x{i + 1}" for i in range(n)) + "-1"]


def katsura(n: int) -> list[str]:
    """In n + 1 variables, with 2^n solutions. Like terms and like factors are gathered, as msolve requires."""
    system = ["x1+" + "+".join(f"2*x{i + 1}" for i in range(1, n + 1)) + "-1"]
    for m in range(n):
        pairs = [tuple(sorted((abs(i), abs(m - i)))) for i in range(-n, n + 1) if abs(m - i) <= n]
        system.append("+".join(f"{pairs.count(pair)}*x{pair[0] + 1}" + ("^2" if pair[0] == pair[1] else f"*x{pair[1] + 1}") for pair in sorted(set(pairs))) + f"-x{m + 1}")
    return system


def find_msolve() -> Optional[str]:
    wheels = importlib.util.find_spec("sage_wheels")
    bundled = (str(Path(folder, "bin/msolve")) for folder in (wheels.submodule_search_locations if wheels else []))
    return shutil.which("msolve") or next(filter(shutil.which, bundled), None)


def msolve(bench: Bench, names: str, characteristic: int, system: list[str]) -> Optional[Run]:
    """The better of its exact and its probabilistic linear algebra. Over Q it must print the basis to lift it."""
    text = f"{names}\n{characteristic}\n" + ",\n".join(system) + "\n"
    runs = [bench.peer(find_msolve(), lambda path: ["-g", "2", "-t", "1", "-l", option, "-f", path], text) for option in ("2", "44")]
    best = min(filter(None, runs), key=lambda run: (not run.finished, run.seconds), default=None)
    if best:
        best.output = str(best.output[best.output.rfind("["):].count(",") + 1)
    return best


def run(bench: Bench) -> None:
    bench.table("Gröbner bases, printed in full")
    cases = [("cyclic", 7, PRIME), ("cyclic", 8, PRIME), ("katsura", 9, PRIME), ("katsura", 10, PRIME), ("cyclic", 7, 0), ("katsura", 9, 0), ("katsura", 10, 0)]
    for family, n, characteristic in cases:
        system = globals()[family](n)
        names, listed = ",".join(f"x{i + 1}" for i in range(len(system))), ",".join(system)
        ours = bench.invar(f"B = rgb([{listed}]{f' mod {characteristic}' if characteristic else ''}); B; len(B)")
        # Over Q, Singular's modular method is far ahead of its std.
        call = "std(I)" if characteristic else "modStd(I, 0)"
        singular = f'LIB "modstd.lib"; setcores(1); ring r = {characteristic}, ({names}), dp; option(redSB); ideal I = {listed}; ideal B = {call}; string(B); size(B);'
        peers = {"msolve": msolve(bench, names, characteristic, system), "Singular": bench.singular(singular)}
        bench.row(f"{family}-{n} over {f'GF({characteristic})' if characteristic else 'Q'}", ours, peers)
    bench.row("reducing the 6,757 special orbits of Z7", bench.invar("len(reduce_basis(cyclic(7), special_basis(cyclic(7))))"))
