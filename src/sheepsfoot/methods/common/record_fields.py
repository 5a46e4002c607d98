"""The fields of a record, such as its date, that most methods leave optional and a few need."""

from sheepsfoot.core.errors import InputError


def missing_field(name: str, why: str) -> InputError:
    return InputError("missing-reading", f"{why} Give {name}.", (name,))
