"""The five tasks of IBC Table 1705.6, in the words that inspections write and that judgments and reports read."""

from typing import NamedTuple

CONFORMS, DOES_NOT_CONFORM = "conforms", "does not conform"


class Task(NamedTuple):
    name: str
    """Of its reading and of its line."""
    item: int
    label: str
    verified: str
    """What the inspector verifies."""
    is_of_fill: bool = False


TASKS = (
    Task("footing_bearing", 1, "Footing bearing", "The soil under shallow foundations can carry the design pressure"),
    Task("excavation", 2, "Excavation", "Excavations are deep enough and reach the right material"),
    Task("fill_materials", 3, "Fill materials", "Fill materials are classified and tested", True),
    Task("fill_placement", 4, "Fill placement", "Fill has the right material, density and lift thickness", True),
    Task("site_preparation", 5, "Subgrade preparation", "The subgrade and the site are prepared before filling"),
)
