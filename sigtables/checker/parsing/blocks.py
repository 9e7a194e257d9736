"""From a file's rows to its blocks: rows of heads over rows of figures, with the prose above each."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from itertools import pairwise

from sigtables.checker.parsing.document import Box, Gap, Item, Prose, Row
from sigtables.checker.parsing.heading_text import Lexicon
from sigtables.checker.parsing.numbers import is_count, is_figure, is_number, is_usual_level

Paragraph = list[Prose]

# The words in the bodies of our tables.
_BODY_WORD = re.compile(
    r"exact|beta|normal|smoothed|numerical|limit|reject|retain|inconclusive|true|false|positive|negative|two-sided"
    r"|mean|variance|p[1-6]|chi2|p|d_?[lu]",
    re.IGNORECASE,
)


class Part(Enum):
    PROSE = 0
    HEAD = 1
    BODY = 2
    LONE = 3  # one label on its row: a head if heads follow, and otherwise a subtitle


@dataclass
class Block:
    above: list[Paragraph] = field(default_factory=list)  # since the last block
    heads: list[Row] = field(default_factory=list)
    body: list[Row] = field(default_factory=list)


def find_blocks(items: Iterable[Item], lexicon: Lexicon) -> tuple[list[Block], list[Paragraph]]:
    """The blocks, and the prose after the last."""
    listed = list(items)
    rows = [item for item in listed if isinstance(item, Row) and item.boxes]
    before_gap = {id(row) for row, item in pairwise(listed) if not isinstance(item, Row)}
    parts = iter(_parts(rows, [id(row) in before_gap for row in rows], lexicon))
    blocks, block, is_new_paragraph = [], Block(), True
    for item in listed:
        if isinstance(item, Row) and not item.boxes:
            continue
        part = next(parts) if isinstance(item, Row) else Part.PROSE
        if isinstance(item, Gap) and not item.is_edge:
            is_new_paragraph = True
            continue
        if block.body and part is not Part.BODY:
            blocks.append(block)
            block, is_new_paragraph = Block(), True
        if isinstance(item, Gap):
            if block.heads:  # a table of words alone
                block.heads = []
        elif isinstance(item, Row) and part is Part.BODY:
            block.body.append(item)
        elif isinstance(item, Row) and part is not Part.PROSE:
            block.heads.append(replace(item, boxes=labels_of(item, lexicon)))
            if part is Part.LONE and not is_number(item.text):  # it may hold for the later panels too
                block.above.append([Prose(item.text, item.place)])
            is_new_paragraph = True
        else:
            if is_new_paragraph:
                block.above.append([])
            block.above[-1].append(Prose(item.text, item.place))
            is_new_paragraph = False
    return ([*blocks, block], []) if block.body else (blocks, block.above)


def _parts(rows: Sequence[Row], before_gap: Sequence[bool], lexicon: Lexicon) -> list[Part]:
    """What each row is: first by its own look, and then, from the last row up, by its neighbours."""
    parts = [_own_part(row, lexicon) for row in rows]
    for index, row in enumerate(rows):
        beside = [rows[i] for i in (index - 1, index + 1) if 0 <= i < len(rows) and parts[i] is Part.BODY]
        if parts[index] is not Part.BODY and _is_damaged_body(row, beside, lexicon):
            parts[index] = Part.BODY
    for index in reversed(range(len(rows))):
        row, part = rows[index], parts[index]
        before = parts[index - 1] if index else Part.PROSE
        after = parts[index + 1] if index + 1 < len(rows) else Part.PROSE
        if part is Part.LONE and after not in (Part.HEAD, Part.LONE):
            parts[index] = Part.BODY if _is_bare_stub(row, before, after) else Part.PROSE
        elif part is Part.BODY:
            ends_panel = before_gap[index] and before is not Part.PROSE and after is not Part.BODY
            if after is not Part.PROSE and not ends_panel and _heads_columns(rows, index, before, after):
                parts[index] = Part.HEAD
        elif part is Part.PROSE and after is Part.BODY and _is_strange_head(row, rows[index + 1], before):
            parts[index] = Part.HEAD
    return parts


def _own_part(row: Row, lexicon: Lexicon) -> Part:
    texts = [box.text for box in row.boxes]
    if len(texts) > 1 and _is_body(texts, row.typed, lexicon):
        return Part.BODY
    labels = [lexicon.label(box.text) for box in labels_of(row, lexicon)]
    if len(labels) == 1:
        (label,) = labels
        is_head = label.is_understood and not label.is_crowded and (not label.idle or label.names == ("k",))
        return Part.LONE if is_head else Part.PROSE
    understood = sum(label.is_understood for label in labels)
    return Part.HEAD if 2 * understood > len(labels) else Part.PROSE


def _is_body(texts: Sequence[str], typed: bool, lexicon: Lexicon) -> bool:
    figures = sum(map(is_figure, texts))
    if all(text.endswith("%") for text in texts) or (typed and "=" in texts):
        return False
    if is_figure(texts[0]):
        words = sum(not is_figure(text) and not _BODY_WORD.fullmatch(text) for text in texts)
        has_value = any(is_number(text) and not is_count(text) for text in texts[1:])
        return figures > words or (has_value and not typed)
    first = lexicon.label(texts[0])
    if _BODY_WORD.fullmatch(texts[0]):
        return figures == len(texts) - 1
    if first.names:  # the corner, as in 'n\k 1 2 3'
        return False
    if first.facts:  # a stub such as 'k=1'
        return figures > 0 and all(is_figure(text) or _BODY_WORD.fullmatch(text) for text in texts[1:])
    return figures > 1 and (2 * figures > len(texts) or not typed) and not all(map(_could_head, texts[1:]))


def _could_head(text: str) -> bool:
    return is_count(text) or is_usual_level(text)


def _heads_columns(rows: Sequence[Row], index: int, before: Part, after: Part) -> bool:
    """Whether a row of numbers is one of heads, such as the k above each pair."""
    row, below = rows[index], rows[index + 1]
    if not all(_could_head(box.text) for box in row.boxes):
        return False
    if after is Part.BODY:
        if before is Part.BODY:
            return False
        is_indented = row.boxes[0].start >= below.boxes[0].stop
        return is_indented or (len(row.boxes) < len(below.boxes) and not all(is_count(b.text) for b in below.boxes))
    if before is not Part.BODY:
        return True
    above = rows[index - 1]
    is_sparser = len(row.boxes) < len(above.boxes) and not all(_could_head(box.text) for box in above.boxes)
    return row.boxes[0].start >= above.boxes[0].stop or is_sparser


def _is_bare_stub(row: Row, before: Part, after: Part) -> bool:
    """An N with nothing beside it. In typed text it is more likely the number of a page."""
    return not row.typed and is_count(row.text) and row.boxes[0].start == 0 and Part.BODY in (before, after)


def _is_damaged_body(row: Row, beside: Sequence[Row], lexicon: Lexicon) -> bool:
    """A row of the body with a slip in it, which must be refused and not pass for a head or for prose."""
    texts = [box.text for box in row.boxes]
    is_corner = bool(lexicon.label(texts[0]).names) and not any(map(str.isdigit, texts[0]))
    if any("=" in text for text in texts) or (is_corner and not _BODY_WORD.fullmatch(texts[0])):
        return False
    values = sum(map(_is_like_value, texts))
    is_as_long = any(len(other.boxes) == len(texts) for other in beside)
    if beside and len(texts) > 1 and is_count(texts[0]) and not _has_heads(texts, lexicon):
        return is_as_long or not row.typed or values > 0
    if not row.typed:
        return values > 0 and (bool(beside) or len(texts) > 1)
    return (values > 0 and is_as_long) or (bool(beside) and 2 * values > len(texts))


def _has_heads(texts: Sequence[str], lexicon: Lexicon) -> bool:
    return any(label.names or label.idle for label in map(lexicon.label, texts))


def _is_like_value(text: str) -> bool:
    """Mostly digits, and not such a number as heads a column."""
    digits = sum(map(str.isdigit, text))
    is_mostly_digits = digits > 1 and sum(map(str.isalpha, text)) <= 1
    return is_mostly_digits and ("." in text or "," in text) and not _could_head(text.strip("()*")) and "%" not in text


def _is_strange_head(row: Row, below: Row, before: Part) -> bool:
    """Words that we do not know, one over each column."""
    if len(row.boxes) == 1:
        return False
    if not row.typed:
        return len(row.boxes) >= len(below.boxes) - 1 or before is Part.HEAD
    pairs = zip(row.boxes, below.boxes, strict=False)
    return len(row.boxes) == len(below.boxes) and all(a.start < b.stop and b.start < a.stop for a, b in pairs)


def labels_of(row: Row, lexicon: Lexicon) -> tuple[Box, ...]:
    """The heads in a row. A typed one may have spaces inside it, and only one space before the next."""
    if not row.typed:
        return row.boxes
    phrases: list[list[Box]] = []
    for word in row.boxes:
        if phrases and word.start - phrases[-1][-1].stop <= 1:
            phrases[-1].append(word)
        else:
            phrases.append([word])
    labels: list[Box] = []
    for words in phrases:
        whole = _joined(words)
        label = lexicon.label(whole.text)
        is_sentence = label.strange + label.idle > 1 or " and " in whole.text
        labels += _parted(words, lexicon) if label.is_crowded and not is_sentence else [whole]
    return tuple(_closed_up(labels))


def _joined(words: Sequence[Box]) -> Box:
    return Box(" ".join(word.text for word in words), words[0].place, words[0].start, words[-1].stop)


def _closed_up(words: Sequence[Box]) -> list[Box]:
    """With nothing parted at an equals sign, or before a per cent sign."""
    closed: list[Box] = []
    for word in words:
        if closed and (closed[-1].text.endswith("=") or word.text.startswith(("=", "%"))):
            closed[-1] = _joined([closed[-1], word])
        else:
            closed.append(word)
    return closed


def _parted(words: Sequence[Box], lexicon: Lexicon) -> list[Box]:
    """A word starts a new head unless it completes the name before it, as in 'least p' or '5% level'."""
    labels: list[Box] = []
    for word in _closed_up(words):
        if labels and _completes(labels[-1].text, word.text, lexicon):
            labels[-1] = _joined([labels[-1], word])
        else:
            labels.append(word)
    return labels


def _completes(first: str, second: str, lexicon: Lexicon) -> bool:
    both = lexicon.label(f"{first} {second}")
    if is_number(second):  # in 'k 1 2 3' the name is over all the numbers
        return len(both.names) == 1 and not both.numbers and not both.facts
    atoms = len(both.names) + len(both.facts) + len(both.numbers)
    return atoms <= 1
