import io

import pytest
from django.test import Client


@pytest.mark.parametrize(
    ("sent", "limit"),
    [
        (lambda: {"username": "x" * 3_000_000}, "2.5 MB"),
        (lambda: {"username": ["x"] * 5001}, "5,000 entries"),
        (lambda: {"photos": [io.BytesIO(b"x") for _ in range(101)]}, "100 files"),
    ],
)
def test_a_form_past_a_limit_is_told_which(db, sent, limit):
    answer = Client().post("/login/", sent())
    assert answer.status_code == 413 and limit in answer.text
