"""Photos for a PDF, small enough that the report can be mailed."""

import base64
import io
from collections.abc import Sequence
from typing import Any

from PIL import Image

from sheepsfoot.acceptance.wording import counted, sentences
from sheepsfoot.web.models import Attachment
from sheepsfoot.web.services.records.pictures import thumbnail

MOST_PHOTOS = 60
ALL_BYTES, BYTES_EACH = 3_000_000, 200_000
_LONGEST_SIDE = 900
"""Over 200 pixels to the inch, at two abreast."""


def printed(photos: Sequence[Attachment]) -> dict[str, Any]:
    """A template's `photos`, and the `photos_note` that accounts for any that it lacks."""
    chosen, figures = photos[:MOST_PHOTOS], list[dict[str, str]]()
    for photo in chosen:
        if picture := _picture(photo, min(BYTES_EACH, ALL_BYTES // len(chosen))):
            label = f"Photo {len(figures) + 1}, {photo.record.noun.lower()} {photo.record}."
            figures.append({"image": picture, "label": label, "caption": photo.caption})
    more, damaged = len(photos) - len(chosen), len(chosen) - len(figures)
    note = sentences(
        more > 0 and f"{counted(more, 'more photo is', 'more photos are')} on file",
        damaged > 0 and f"{counted(damaged, 'photo')} could not be printed",
    )
    return {"photos": figures, "photos_note": note}


def _picture(photo: Attachment, most_bytes: int) -> str:
    """As an SVG, since a template's data is text. Blank if its file is missing or damaged."""
    try:
        with photo.file.open("rb") as file:
            small = thumbnail(file, _LONGEST_SIDE)
        if small is None:
            return ""
        with Image.open(io.BytesIO(small)) as opened:
            picture = opened.convert("RGB")
    except OSError:
        return ""
    while True:
        picture.save(jpeg := io.BytesIO(), "JPEG", quality=70, optimize=True)
        if jpeg.tell() <= most_bytes:
            break
        picture.thumbnail((max(picture.size) * 4 // 5,) * 2)
    size = f'width="{picture.width}" height="{picture.height}"'
    address = f"data:image/jpeg;base64,{base64.b64encode(jpeg.getvalue()).decode()}"
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}><image {size} href="{address}"/></svg>'
