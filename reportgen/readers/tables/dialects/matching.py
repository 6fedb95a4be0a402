"""Finding columns by the names that a standard gives them."""

import re


def matching(headers: list[str], *patterns: str) -> tuple[int, ...]:
    """List the columns whose whole header fits a pattern, whatever its case, in the order of the patterns."""
    found = (i for pattern in patterns for i, name in enumerate(headers) if re.fullmatch(pattern, name, re.I))
    return tuple(dict.fromkeys(found))


def standard_columns(headers: list[str], **patterns: str) -> dict[str, tuple[int, ...]]:
    """Find the columns of each catalog key that has any. Its patterns are parted by spaces, best first."""
    found = {key: matching(headers, *names.split()) for key, names in patterns.items()}
    return {key: indices for key, indices in found.items() if indices}
