"""The peers, and how a case is put to them."""
import importlib.util
import resource
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Optional

MARK = "end-of-case"


class Case(NamedTuple):
    """Code for invar and code for the peer, which must print the same up to blanks and brackets.

    With a verdict, the peer is a judge instead: it gets invar's output in place of the @ in its
    code, and must print the verdict."""
    ours: str
    theirs: str
    verdict: Optional[str] = None


def run(command: list[str], text: str, seconds: int) -> subprocess.CompletedProcess:
    """The limit is on processor time, so a busy machine changes no outcome."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "input").write_text(text)
        process = subprocess.Popen(
            [*command, "input"], cwd=folder, stdin=subprocess.DEVNULL, text=True, errors="replace",
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        # A limit that is set before the start makes Python copy itself for every case.
        resource.prlimit(process.pid, resource.RLIMIT_CPU, (seconds, seconds))
        output = process.communicate()[0]
        return subprocess.CompletedProcess(command, process.returncode, output)


@dataclass
class Peer:
    command: list[str]
    mark: str
    """A statement that prints its @."""
    opening: str = ""
    closing: str = ""
    program: Optional[str] = None
    module: Optional[str] = None

    def is_installed(self) -> bool:
        if self.module:
            package = self.module.split(".")[0]
            return all(map(importlib.util.find_spec, [package, self.module]))
        return bool(shutil.which(self.program or self.command[0]))

    def answers(self, codes: list[str], seconds: int) -> list[Optional[str]]:
        """Peers start slowly, so one process takes cases until it fails. The case at which it did
        starts the next process, and has no answer if it fails there too."""
        found: list[Optional[str]] = []
        while len(found) < len(codes):
            marked = [f"{code}\n{self.mark.replace('@', MARK)}" for code in codes[len(found):]]
            text = "\n".join([self.opening, *marked, self.closing, ""])
            found += run(self.command, text, seconds).stdout.split(MARK + "\n")[:-1] or [None]
        return found


SINGULAR = Peer(["Singular", "-q", "--no-rc", "--no-warn"], '"@";',
                'LIB "primdec.lib"; LIB "finvar.lib"; LIB "linalg.lib";'
                "option(noredefine); option(noloadLib);",
                "quit;")
GAP = Peer(["gap", "-q", "-A", "--quitonbreak"], 'Print("@\\n");', "SizeScreen([4000]);;", "QUIT;")
PARI = Peer(["gp", "-q", "-f", "-s", "100M"], 'print("@")', closing="quit")
MACAULAY2 = Peer(["M2", "--script"], 'print "@"')
LIE = Peer(["sh", "-c", 'exec lie < "$0"'], 'print("@")', "maxobjects 999999", program="lie")
NORMALIZ = Peer(["sh"], "echo @", program="normaliz")
PYTHON = Peer([sys.executable, "-u"], 'print("@")', "from collections import Counter")
FLINT = Peer([sys.executable, "-u"], 'print("@")', module="flint", opening="""from flint import *
x, y, z, t = fmpz_mpoly_ctx.get(("x", "y", "z", "t"), "lex").gens()""")
SAGE = Peer([sys.executable, "-u", "-c", """import sys
from sage.all__sagemath_singular import *
from sage.all__sagemath_flint import *
from sage.repl.preparse import preparse
for line in open(sys.argv[1]): exec(preparse(line))"""], 'print("@")',
            module="sage.all__sagemath_singular")
