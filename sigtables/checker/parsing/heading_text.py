"""What the head of a column says: names such as dL, arguments such as k′ = 2, and bare numbers."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

# Longer than any head, a list of periods included.
LONGEST_LABEL = 2500

# Other people's words for our columns, squeezed.
SYNONYMS = {
    **dict.fromkeys(("samplesize", "obs", "nobs", "observations", "numberofobservations", "noofobservations"), "n"),
    **dict.fromkeys(("regressors", "predictors", "variables", "explanatoryvariables", "independentvariables"), "k"),
    **dict.fromkeys(("level", "significance", "sig", "prob", "significancelevel", "levelofsignificance"), "alpha"),
    **dict.fromkeys(("l", "lb", "lowerbound", "lowerlimit", "dlower", "dwl"), "lower"),
    **dict.fromkeys(("u", "ub", "upperbound", "upperlimit", "dupper", "dwu"), "upper"),
    **dict.fromkeys(("positivetail", "righttail"), "uppertail"),
    **dict.fromkeys(("negativetail", "lefttail"), "lowertail"),
    "xvariables": "k",
    "period": "periods",
}
TAILS = ("lowertail", "uppertail")
METHODS = ("exact", "beta", "normal", "smoothed")
# These may be said twice in one head, as in 'k = number of regressors'.
_ARGUMENT_NAMES = ("n", "k", "alpha")
_IDLE_WORDS = frozenset(
    {
        "a",
        "an",
        "at",
        "critical",
        "for",
        "in",
        "no",
        "number",
        "of",
        "point",
        "points",
        "probability",
        "the",
        "value",
        "values",
    }
)

_SPELT_OUT = str.maketrans(
    {"α": "alpha", "δ": "delta", "ν": "nu", "ρ": "rho", "σ": "sigma", "χ": "chi", "∞": "inf", "_": " "}
    | dict.fromkeys("−–‐‑", "-")
    | dict.fromkeys("${}^'′’`´", "")
)
_DECIMAL = r"(?:[0-9]+(?:\.[0-9]+|(?<=0)(?<![0-9.]0),[0-9]+|(?:,[0-9]{3})+(?![0-9]))?|\.[0-9]+)"
NUMBER = rf"(?:{_DECIMAL}(?:e[-+]?[0-9]+|/[0-9]+)?(?: ?%)?|inf(?![a-z]))"
_SIGNED = rf"-?{NUMBER}"
_PERIOD = r"[0-9]+(?:[./][0-9]+)?"
PERIODS = rf"{_PERIOD}(?:(?:, ?| ){_PERIOD})*"


def fold(text: str) -> str:
    """Lower-case ASCII for our symbols, without primes, so that every format spells a head alike."""
    text = unicodedata.normalize("NFKC", text.replace("½", ".5").replace("Σ", "sum ").replace("´", "")).lower()
    text = re.sub(r"chi ?p(?= ?2)", "chi", text.translate(_SPELT_OUT))
    text = re.sub(r"(?<=[0-9])·(?=[0-9])", ".", text)
    text = re.sub(r"(?<=[a-z])\.(?=[1-9])", " ", text)  # R writes 'dL 1' as dL.1
    return " ".join(re.sub(r" ?per ?cent\b\.?", "%", text).split())


def squeeze(text: str) -> str:
    """Only the letters and digits."""
    return re.sub(r"[^a-z0-9]", "", fold(text))


class Label(NamedTuple):
    """Names and keys are squeezed, and synonyms replaced."""

    names: tuple[str, ...] = ()
    facts: tuple[tuple[str, str], ...] = ()  # (key, value)
    numbers: tuple[str, ...] = ()  # that stand bare
    strange: int = 0  # words that mean nothing to us
    idle: int = 0  # words such as 'of', which change nothing

    @property
    def is_understood(self) -> bool:
        return not self.strange and bool(self.names or self.facts or self.numbers)

    @property
    def is_crowded(self) -> bool:
        """Whether it is several heads in a row."""
        keys = [key for key, _ in self.facts]
        return len(self.names) > 1 or len(self.numbers) > 1 or len(set(keys)) < len(keys)


class Lexicon:
    """Reads heads, given the squeezed words for arguments and for values."""

    def __init__(self, arguments: Iterable[str], values: Iterable[str]) -> None:
        self.arguments = frozenset(arguments)
        self.values = frozenset({*values, "lower", "upper"})
        words = sorted({*self.arguments, *self.values, *SYNONYMS, *TAILS, *METHODS}, key=lambda word: -len(word))
        # A word may be written with spaces or signs inside it: d_L, 'size, 1941', δ²/s².
        name = "|".join("[ ,./-]{0,2}".join(word) for word in words)
        self._atom = re.compile(
            rf"(?<![a-z])periods? ?= ?(?P<periods>{PERIODS})"
            rf"|(?<![a-z])p ?- ?1 ?= ?(?P<slopes>[0-9]+)"  # Neter's and Kutner's k
            rf"|(?<![a-z])(?P<name>{name})(?![a-z])(?: ?= ?(?P<value>{_SIGNED}))?"
            rf"|(?P<number>(?:(?<![a-z0-9])-)?{NUMBER})"
            r"|(?P<word>[^\W\d]+)"
        )
        self.label = lru_cache(maxsize=4096)(self._read)

    def _read(self, text: str) -> Label:
        if len(text) > LONGEST_LABEL:
            return Label(strange=1)
        names: list[str] = []
        facts, numbers, strange, idle = [], [], 0, 0
        for atom in self._atom.finditer(fold(text)):
            if atom["periods"]:
                facts.append(("periods", " ".join(atom["periods"].replace(",", " ").split())))
            elif atom["slopes"]:
                facts.append(("k", atom["slopes"]))
            elif atom["name"]:
                name = _meaning(atom["name"], SYNONYMS)
                if atom["value"]:
                    facts.append((name, atom["value"]))
                elif name not in names or name not in _ARGUMENT_NAMES:
                    names.append(name)
            elif atom["number"]:
                numbers.append(atom["number"])
            elif atom["word"] in _IDLE_WORDS:
                idle += 1
            else:
                strange += 1
        label = Label(tuple(names), tuple(facts), tuple(numbers), strange, idle)
        return _paired(label, self.arguments - self.values)


def _meaning(name: str, synonyms: Mapping[str, str]) -> str:
    word = re.sub(r"[^a-z0-9]", "", name)
    return synonyms.get(word, word)


def _paired(label: Label, arguments: frozenset[str]) -> Label:
    """An argument's name beside one number is a fact: 'k1', 'dL_k2', '5% level', '3 regressors'."""
    said = {key for key, _ in label.facts}
    names = [name for name in label.names if name not in said]
    keys = [name for name in names if name in arguments]
    if len(keys) == len(label.numbers) == 1 and (keys == ["alpha"] or not label.numbers[0].endswith("%")):
        names.remove(keys[0])
        return label._replace(names=tuple(names), facts=(*label.facts, (keys[0], label.numbers[0])), numbers=())
    return label._replace(names=tuple(names))
