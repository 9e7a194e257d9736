"""The words and signs that mean a missing value, in a file or in a column of text."""

MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "-nan", "nat", "null", "none", "missing", "?"}
    | {".", "..", "...", "…", "-", "--", "---", "–", "—", "−", ":"}
)
