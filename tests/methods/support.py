"""What the tests share that build records of their own, and not from a method's example."""

import pytest

import sheepsfoot


def without_none(record):
    return {name: value for name, value in record.items() if value is not None}


def raised(compute, *arguments, **changes):
    """The InputError that this call raises."""
    with pytest.raises(sheepsfoot.InputError) as caught:
        compute(*arguments, **changes)
    return caught.value
