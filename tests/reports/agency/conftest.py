import pytest

import sheepsfoot
from tests.reports.agency.paper import pages
from tests.reports.client_words import assert_fit_for_a_client


@pytest.fixture
def forms(tmp_path):
    """The text of each page that `--report form` prints of some records."""

    def printed(*records, **choices):
        details, out = tmp_path / "details.toml", tmp_path / "forms.pdf"
        details.write_text('contract = "C200000"\ncounty = "Wake"\nproject = "8.123456E"', "utf-8")
        batch = sheepsfoot.calc_all(*records)
        assert not batch.errors
        batch.write(out, report="form", details=details, **{"paper": "letter"} | choices)
        assert_fit_for_a_client(out)
        return pages(out.read_bytes())

    return printed
