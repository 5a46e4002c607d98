import pytest

import sheepsfoot
from sheepsfoot.acceptance import numbering
from sheepsfoot.acceptance.numbering import scheme
from tests.acceptance.failure_jobs import profile_file, seen
from tests.acceptance.jobs import density, job


def rules(folder, text):
    return job(profile=profile_file(folder, f"[acceptance.numbering]\n{text}")).profile


def faults(*records, **options):
    return [(each.kind, each.first, each.last, each.size) for each in numbering.faults(job(*records, **options))]


@pytest.mark.parametrize(
    ("written", "expected"),
    [("9", (9, 0)), ("32 a", (32, 1)), ("33C", (33, 3)), ("32AA", (32, 27)), ("P-40", None), ("9" * 5000, None)],
)
def test_reading_a_number(written, expected):
    for profile in (None, job().profile):
        assert scheme(profile).read("embankment", written) == expected


def test_a_plain_counter():
    numbers = scheme(job().profile)
    assert numbers.scope("ABC") == numbers.scope("Aggregate base course") != numbers.scope("subgrade")
    assert numbers.scope("Lime treated subgrade") == numbers.scope("lime-stabilized subgrade")
    assert numbers.scope("lime-treated subgrade") != numbers.scope("cement-treated subgrade")
    assert (numbers.nth("subgrade", 32), numbers.suffix(2), numbers.text("subgrade", 32, 1)) == ("32", "B", "32A")
    assert scheme().scope(" Pad  A") == scheme().scope("pad a")


def test_other_ways_to_number(tmp_path):
    text = (
        'check_tests = "R number"\nseparator = "hyphen"\ndigits = 3\nfirst = 10\nprefix = "D-"\nprefixes.subg = "SG-"'
    )
    profile = rules(tmp_path, text)
    numbers = scheme(profile)
    assert numbers.nth("embankment", 1) == "D-010"
    assert [numbers.read("subgrade", each) for each in ("sg 11", "SG-011-R1", "D-050")] == [(11, 0), (11, 1), None]
    assert numbers.text("subgrade", 11, 2) == "SG-011-R2"
    assert scheme(rules(tmp_path, 'check_tests = "next number"')).suffix(1) == ""
    never = job(profile=profile_file(tmp_path, '[acceptance.numbering]\nrestart = "never"', "commercial")).profile
    assert scheme(never).scope("subgrade") == scheme(never).scope("general fill")


def test_every_suffix_reads_back():
    numbers = scheme()
    assert [numbers.read("", numbers.text("", 4, n)).check for n in range(703)] == list(range(703))


def test_gaps_and_duplicates():
    ids = ["3", "4", "04", "5B", "6", "6A", "6C", "1000000000"]
    assert faults(*(density(each, 96) for each in ids)) == [
        ("duplicate", "4", "4", 2),
        ("gap", "1", "2", 2),
        ("gap", "5", "5", 1),
        ("gap", "5A", "5A", 1),
        ("gap", "6B", "6B", 1),
        ("gap", "7", "999999999", 999999993),
    ]


def test_what_is_no_fault():
    records = [density(1, 96), density(2, 115), seen("3", "too rocky", layer="embankment"), density(4, 96)]
    records += [
        density(1, 101, layer="subgrade"),
        density(1, 96, purpose="assurance"),
        density(90, 96, purpose="contractor"),
    ]
    assert faults(*records) == []
    assert numbering.section(job(*records)).summary == "No number is missing or used twice."


def test_a_profile_without_numbering_has_duplicates_but_no_gaps():
    assert numbering.section(job(density(5, 96), profile="waqtc")) is None
    section = numbering.section(job(density(5, 96), density(5, 97), profile="waqtc"))
    assert (section.summary, section.listings[0].keys) == ("1 id is used more than once.", ["1"])


@pytest.mark.parametrize(
    "text",
    [
        'restart = "daily"',
        "digits = 0",
        'prefix = "T1"',
        'prefixes.subgrad = "S"',
        'prefixes = { subgrade = "S-", subg = "G-" }',
        'apart = [["lime"]]',
        'restart = "never"',
    ],
)
def test_a_mistake_in_the_rules(tmp_path, text):
    with pytest.raises(sheepsfoot.InputError) as caught:
        scheme(rules(tmp_path, text))
    assert caught.value.path[:2] == ("acceptance", "numbering")
