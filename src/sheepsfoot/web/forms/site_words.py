"""A random draw in the words of its page: a box is called by its label, and never by its name in a file."""

import re
from collections.abc import Mapping

from sheepsfoot.acceptance.sites import Procedure
from sheepsfoot.forms.labels import lowered


def with_labels(words: str, procedure: Procedure) -> str:
    """What is quoted stays as it was typed. A name such as `length` is also English, except where it is asked for."""
    labels = {name: field.label for name, field in procedure.readings.declared.items()}
    name = rf"\b(?:{'|'.join(labels)})\b"
    named = rf'"[^"]*"|(?P<names>\b(?:[Gg]ive|Both) {name}(?:(?:,| or| and|, or) {name})*|(?=[a-z]+_){name})'

    def labeled(found: re.Match[str]) -> str:
        return re.sub(name, lambda each: f'"{labels[each[0]]}"', found[0]) if found["names"] else found[0]

    return re.sub(named, labeled, words)


def given_in_words(fields: Mapping[str, object], procedure: Procedure) -> str:
    """In the order of the boxes. The units are the project's, and have none."""
    declared = procedure.readings.declared
    return ", ".join(
        lowered(field.label) + ("" if fields[name] == "true" else f" {fields[name]}")
        for name, field in declared.items()
        if name in fields
    )
