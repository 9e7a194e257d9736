"""Plants small faults in the source, one at a time in a temporary copy, and lists those that the quick tests miss.

    python -m tools.mutants                                  # ratio/, core/rounding.py and checker/
    python -m tools.mutants sigtables/checker --count 25

The faults come from the syntax tree. Each term of each error estimate is dropped in turn; `--count` more are drawn by
seed from changed operators, comparisons, signs and constants. An error estimate is a function or a variable whose name
matches ERROR_NAME, or the second argument of one of the WITH_ERROR calls.
"""

import argparse
import ast
import os
import random
import re
import shutil
import signal
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
DEFAULT_PATHS = ["sigtables/ratio", "sigtables/core/rounding.py", "sigtables/checker"]
ERROR_NAME = re.compile(r"(^|_)(errors?|rounding|quadrature|truncation|slack)(_|$)")
WITH_ERROR = {"Estimate", "Interval.around"}
CPU_SECONDS = 90  # a run that takes longer has hung, which counts as caught
PRELOADED = ["hypothesis.strategies", "mpmath", "numpy", "pytest", "scipy.integrate", "scipy.stats"]
SWAPS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.BitAnd: ast.BitOr,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.Lt: ast.GtE,
    ast.LtE: ast.Lt,
    ast.Gt: ast.LtE,
    ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
}


class Mutant(NamedTuple):
    path: Path  # from the root
    node: ast.expr
    replacement: str

    def __str__(self):
        return f"{self.path}:{self.node.lineno}: {ast.unparse(self.node)}  ->  {self.replacement}"

    def applied_to(self, source):
        """The source, as bytes, since that is what the tree's columns count."""
        lines = source.splitlines(keepends=True)
        start = sum(map(len, lines[: self.node.lineno - 1])) + self.node.col_offset
        end = sum(map(len, lines[: self.node.end_lineno - 1])) + self.node.end_col_offset
        return source[:start] + f"({self.replacement})".encode() + source[end:]


def is_sum(node):
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add)


def terms_in(node):
    """The operands of every sum in an expression, leaving out sums that are values: in abs(), an index or a divisor."""
    if isinstance(node, ast.Subscript) or (isinstance(node, ast.Call) and ast.unparse(node.func) == "abs"):
        return
    children = [node.left] if isinstance(getattr(node, "op", None), ast.Div) else ast.iter_child_nodes(node)
    for child in children:
        if is_sum(node) and isinstance(child, ast.expr) and not is_sum(child):
            yield child
        yield from terms_in(child)


def error_terms(tree):
    """An estimate that has no sum in it is one term."""
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and ERROR_NAME.search(node.name):
            last = node.body[-1]
            yield from list(terms_in(node)) or ([last.value] if isinstance(last, ast.Return) else [])
        elif isinstance(node, ast.Assign) and ERROR_NAME.search(re.sub(r"\W+", "_", ast.unparse(node.targets[0]))):
            yield from terms_in(node.value)
        elif isinstance(node, ast.Call) and ast.unparse(node.func) in WITH_ERROR and len(node.args) == 2:
            yield from terms_in(node.args[1])


def changed(node):
    """A slightly wrong expression, or None."""
    match node:
        case ast.BinOp(left, op, right) if type(op) in SWAPS:
            return ast.BinOp(left, SWAPS[type(op)](), right)
        case ast.BoolOp(op, values):
            return ast.BoolOp(SWAPS[type(op)](), values)
        case ast.Compare(left, [op], others) if type(op) in SWAPS:
            return ast.Compare(left, [SWAPS[type(op)]()], others)
        case ast.UnaryOp(_, operand):
            return operand
        case ast.Constant(value) if type(value) in (int, float):
            return ast.Constant(value + 1)
    return None


def mutants(paths, count, seed):
    dropped, others = [], []
    for path in paths:
        for file in sorted((ROOT / path).rglob("*.py")) or [ROOT / path]:
            tree, name = ast.parse(file.read_bytes()), file.relative_to(ROOT)
            terms = sorted(set(error_terms(tree)), key=lambda term: (term.lineno, term.col_offset, term.end_col_offset))
            dropped += [Mutant(name, term, f"({ast.unparse(term)}) * 0") for term in terms]
            others += [Mutant(name, node, ast.unparse(new)) for node in ast.walk(tree) if (new := changed(node))]
    return dropped + random.Random(seed).sample(others, min(count, len(others)))


def tests_for(path):
    """The test file that mirrors a module, as the likeliest to fail, and then the rest of its package's."""
    folder = Path("tests", *path.parts[1:-1])
    own = [folder / f"test_{path.name}"] if (ROOT / folder / f"test_{path.name}").exists() else []
    package = sorted((ROOT / "tests" / path.parts[1]).rglob("test_*.py"))
    return [str(file) for file in dict.fromkeys(own + [file.relative_to(ROOT) for file in package])]


def passes(copy, tests):
    """Runs pytest in a forked child, which spares it the imports."""
    child = os.fork()
    if child:
        return os.waitpid(child, 0)[1] == 0
    status = 1
    try:
        signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
        os.chdir(copy)
        sys.path.insert(0, str(copy))
        for package in ("tests", "tools"):  # so that they too are imported from the copy
            sys.modules.pop(package, None)
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        options = ["-x", "--assert=plain", "--tb=no", "-m", "not slow", "-p", "no:cacheprovider"]
        status = import_module("pytest").main([*options, *tests])
    finally:
        os._exit(int(status))


def survivors(chosen, tests):
    for name in PRELOADED:
        import_module(name)
    sys.dont_write_bytecode = True  # a cached module could outlive its fault
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in ("sigtables", "tests", "tools", "tables_out"):
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", copy)
        if not passes(copy, tests or sorted({file for mutant in chosen for file in tests_for(mutant.path)})):
            sys.exit("the tests fail with no fault planted")
        sources = {mutant.path: (copy / mutant.path).read_bytes() for mutant in chosen}
        for mutant in chosen:
            (copy / mutant.path).write_bytes(mutant.applied_to(sources[mutant.path]))
            survived = passes(copy, tests or tests_for(mutant.path))
            (copy / mutant.path).write_bytes(sources[mutant.path])
            print("SURVIVED" if survived else "caught  ", mutant, flush=True)
            if survived:
                yield mutant


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", nargs="*", default=DEFAULT_PATHS, help="modules or packages, from the project's root")
    parser.add_argument("--count", type=int, default=50, help="faults besides the terms of error estimates")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--match", default="", help="only the faults whose line of the listing matches this pattern")
    parser.add_argument("--tests", nargs="+", help="the test files to run, in place of those that mirror the module")
    parser.add_argument("--list", action="store_true", help="list the faults, and run nothing")
    given = parser.parse_args()
    chosen = [mutant for mutant in mutants(given.paths, given.count, given.seed) if re.search(given.match, str(mutant))]
    if given.list:
        print(*chosen, sep="\n")
        return
    missed = len(list(survivors(chosen, given.tests)))
    print(f"The tests caught {len(chosen) - missed} of {len(chosen)} faults.")


if __name__ == "__main__":
    main()
