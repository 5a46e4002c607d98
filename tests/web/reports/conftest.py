import pytest

from tests.web.world import gauge_test


@pytest.fixture
def job(world):
    """An approved curve, and a pass at 98.2 % and a failure at 93.1 % that are submitted."""
    world.engineer.licence = "PE 12345"
    world.engineer.save()
    world.p1 = world.curve()
    world.approve(world.p1)
    world.passed = world.enter(gauge_test(elevation="812.5 ft"))
    world.failed = world.enter(gauge_test("120.0 pcf", station="14+00"))
    return world
