"""What the prose around a block says of it: which table it is, and arguments such as the level."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from sigtables.checker.parsing.blocks import Block, Paragraph
from sigtables.checker.parsing.column_names import command_of
from sigtables.checker.parsing.document import Prose
from sigtables.checker.parsing.heading_text import METHODS, NUMBER, PERIODS, Lexicon, fold, squeeze
from sigtables.core.arguments import as_fraction, format_number
from sigtables.core.errors import SigtablesError
from sigtables.tables import registry
from sigtables.tables.schema import Schema, bare

# Prose further than this from a table, in paragraphs, is taken to be about something else.
REACH = 4

_SPELT = {"one": "1", "five": "5", "ten": "10"}
_FRACTION = r"(?<![0-9.,])0?[.,][0-9]+(?![0-9]|[.,][0-9])"
_LEVELS = re.compile(
    r"(?<![0-9.,])((?:[0-9]{1,9}(?:[.,][0-9]{1,9})?|\.[0-9]{1,9}) ?%)"
    rf"|(?:alpha|level|significance|\bp)(?: ?[=:(]| of| is)? ?({_FRACTION})(?! ?%)"
    rf"|({_FRACTION}) ?(?:level|significance)"
    rf"|(?:(?<=[0-9], )|(?<=[0-9] and )|(?<=[0-9] or ))({_FRACTION})"
    rf"|({_FRACTION})(?=(?:,| and| or) {_FRACTION} ?(?:level|significance))"
)
# One value, and not the first of a list or range.
_STATED = re.compile(
    rf"(?<![a-z])(?:(periods?) ?= ?({PERIODS})|(k|n|t|lag|units|rho) ?= ?(-?{NUMBER})"
    r"(?! ?(?:[0-9]|to\b|-|/|\.[.0-9]|:|,? ?(?:and|or) [0-9]|, ?[0-9]+(?![0-9.]* ?%))))"
)
_SAYS_METHOD = re.compile(r"exact|approximat|normality", re.IGNORECASE)
_CONTINUES = re.compile(r"\b(?:continued|cont(?:'d|d|\.))", re.IGNORECASE)


class Fact(NamedTuple):
    value: str
    place: str


Facts = dict[str, Fact]  # by squeezed name


@dataclass
class Setting:
    """What prose says of one block."""

    schema: Schema | None = None  # whose title it has
    commands: tuple[str, ...] = ()  # of the authors that it mentions
    facts: Facts = field(default_factory=dict)
    value_name: str = ""  # of a subtitle such as 'dL'
    two_sided: bool = False  # its level is that of a test in both tails
    table: int = 0  # the same for the panels and pages of one table


@dataclass
class _Section:
    """The blocks under one of our titles, or under none."""

    blocks: list[Block] = field(default_factory=list)
    title: Prose | None = None
    notes: list[Paragraph] = field(default_factory=list)


def settings(blocks: Sequence[Block], last: Sequence[Paragraph], lexicon: Lexicon) -> Iterator[Setting]:
    """One for each block. `last` is the prose after them all."""
    for number, section in enumerate(_sections(blocks, last)):
        schema = registry.for_title(section.title.text) if section.title else None
        titled = _titled_facts(schema, section, lexicon) if schema else {}
        setting = Setting(schema, table=number)
        for paragraphs in _captions(section):
            setting = _updated(setting, [line for paragraph in paragraphs for line in paragraph], lexicon)
            # A subtitle counts for more than the title, and a caption of the owner's for less.
            facts = {**setting.facts, **titled} if _is_note(section.title) else {**titled, **setting.facts}
            yield Setting(schema, setting.commands, facts, setting.value_name, setting.two_sided, number)


def _whole(paragraph: Paragraph) -> Prose:
    return Prose(" ".join(line.text for line in paragraph), paragraph[0].place)


def _is_note(prose: Prose | None) -> bool:
    """Whether it is our note under a caption: the title, and then sentences that say how exact the values are."""
    if prose is None or (schema := registry.for_title(prose.text)) is None:
        return False
    title, _, rest = prose.text.partition(". ")
    return bare(title).startswith(bare(schema.title)) and rest.endswith(".") and bool(_SAYS_METHOD.search(rest))


def _sections(blocks: Sequence[Block], last: Sequence[Paragraph]) -> list[_Section]:
    sections = [_Section()]
    for paragraphs, block in [*((block.above, block) for block in blocks), (list(last), None)]:
        kept: list[Paragraph] = []
        for paragraph in paragraphs:
            prose, section = _whole(paragraph), sections[-1]
            if section.blocks and _is_note(prose):
                section.title = prose
                sections.append(_Section())
                kept = []
                continue
            if block and registry.for_title(prose.text) and not (section.title and _CONTINUES.search(prose.text)):
                if section.blocks:
                    section.notes += kept
                    kept = []
                    sections.append(_Section())
                sections[-1].title = prose
            kept.append(paragraph)
        if block:
            sections[-1].blocks.append(Block(kept, block.heads, block.body))
        else:
            sections[-1].notes += kept
    return [section for section in sections if section.blocks]


def _captions(section: _Section) -> list[list[Paragraph]]:
    """The prose of each block: that above it, unless the first has no level there and the last has one below."""
    above = [block.above[-REACH:] for block in section.blocks]
    if any(map(_levels, (line.text for paragraph in above[0] for line in paragraph))):
        return above
    below = [block.above for block in section.blocks[1:]] + [section.notes]
    below = [paragraphs[:1] for paragraphs in below]
    if not any(_levels(line.text) for paragraph in below[-1] for line in paragraph):
        return above
    for index in reversed(range(len(below) - 1)):  # panels share the caption under the last of them
        if not any(_levels(line.text) for paragraph in below[index] for line in paragraph):
            below[index] = below[index] + below[index + 1]
    return [above[0] + paragraphs for paragraphs in below]


def _titled_facts(schema: Schema, section: _Section, lexicon: Lexicon) -> Facts:
    """The arguments that our own title and note tell. Those with one value end the title, each after a comma."""
    assert section.title
    title, place = section.title.text.partition(". ")[0], section.title.place
    notes = [_whole(paragraph).text for paragraph in section.notes[:REACH]]
    told = schema.read_caption(bare(" ".join([section.title.text, *notes])))
    facts = {squeeze(name): Fact(value, place) for name, value in told.items()}
    if bare(title).startswith(bare(schema.title)):
        for piece in title.split(", ")[1:]:
            label = lexicon.label(piece)
            if label.is_understood and not label.numbers:
                facts |= {name: Fact(value, place) for name, value in label.facts}
                if label.names and label.names[0] in METHODS:
                    facts["method"] = Fact(label.names[0], place)
    return facts


def _updated(setting: Setting, lines: Sequence[Prose], lexicon: Lexicon) -> Setting:
    """What earlier prose said holds until later prose says otherwise."""
    facts, commands = dict(setting.facts), setting.commands
    value_name, two_sided = setting.value_name, setting.two_sided
    for line in lines:
        text = fold(line.text)
        facts |= _stated(text, line.place)
        if levels := _levels(line.text):
            facts.pop("alpha", None)
            if len(levels) == 1 and as_fraction(levels[0], "alpha") < Fraction(1, 2):  # '95%' may mean either tail
                facts["alpha"] = Fact(levels[0], line.place)
            two_sided = bool(re.search("two[- ]?(?:sided|tail)", text)) and not re.search(
                "one[- ]?(?:sided|tail)", text
            )
        commands = _mentioned(line.text) or commands
        label = lexicon.label(line.text)
        if label.is_understood and len(label.names) == 1 and label.names[0] in lexicon.values:
            value_name = label.names[0]
    return Setting(setting.schema, commands, facts, value_name, two_sided, setting.table)


def _stated(text: str, place: str) -> Facts:
    found: dict[str, set[str]] = {}
    for match in _STATED.finditer(text):
        if match[1]:
            found.setdefault("periods", set()).add(" ".join(match[2].replace(",", " ").split()))
        else:
            found.setdefault(match[3], set()).add(match[4])
    return {name: Fact(values.pop(), place) for name, values in found.items() if len(values) == 1}


def _levels(text: str) -> list[str]:
    """The different levels that a line names."""
    folded = re.sub(r"\b(one|five|ten)%", lambda word: _SPELT[word[1]] + "%", fold(text))
    matches = list(_LEVELS.finditer(folded))
    if not any(match.lastindex in (1, 2, 3) for match in matches):  # the other groups only continue a list
        return []
    levels = []
    for match in matches:
        try:
            level = as_fraction(match[match.lastindex or 0].replace(",", "."), "alpha")
        except SigtablesError:
            continue
        if 0 < level < 1:
            levels.append(format_number(level))
    return list(dict.fromkeys(levels))


def _mentioned(text: str) -> tuple[str, ...]:
    """The commands that are named after people whom a line names."""
    letters = squeeze(text).replace("durbinandwatson", "durbinwatson")
    names = {command_of(schema): squeeze(command_of(schema)) for schema in registry.schemas()} | {"dw": "durbinwatson"}
    return tuple(command for command, name in names.items() if name in letters and command not in ("ratio", "phases"))
