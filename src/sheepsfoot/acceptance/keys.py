"""Keys that are the same for every spelling of one id, lift or layer."""

import re
from functools import lru_cache

from sheepsfoot.core.profile import Profile
from sheepsfoot.core.worded import squeezed

IdKey = tuple[str, ...]
_PARTS = re.compile(r"[0-9]+|[^\W\d_]+")
_AS_FLOAT = re.compile(r"[0-9]+\.0")
"""As a data frame writes a column of numbers that has blanks."""


def id_key(written: str) -> IdKey:
    """An id without its case, punctuation or leading zeros: "No. 032-a" is "32A", and "1-2" is not "12"."""
    parts = [part.lstrip("0") or "0" for part in _PARTS.findall(written.casefold())]
    if _AS_FLOAT.fullmatch(written):
        del parts[1]
    while len(parts) > 1 and parts[0] in ("no", "test"):
        del parts[0]
    return tuple(parts)


@lru_cache(maxsize=1024)
def lift_key(written: str) -> str:
    """The same for "3", "Lift 3" and "3rd lift"."""
    parts = id_key(re.sub(r"(?<=[0-9])\.0+$", "", written))
    bare = [part for part in parts if part not in ("lift", "l", "no", "st", "nd", "rd", "th")] or parts
    sign = "-" if re.search(r"(?:^|\s)-[0-9]", written) else ""
    return sign + " ".join(bare)


def layer_key(profile: Profile, written: str | None) -> str:
    """Empty for a record that names no layer."""
    return squeezed(profile.known_layer(written) or written) if written else ""
