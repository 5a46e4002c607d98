import pytest


@pytest.fixture(scope="session")
def profile(tmp_path_factory):
    """Writes a profile's TOML to a file of its own, and gives the path."""

    def write(text):
        path = tmp_path_factory.mktemp("profile") / "job.toml"
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture(scope="session")
def even(profile):
    return profile('[rounding]\nties = "even"\n')
