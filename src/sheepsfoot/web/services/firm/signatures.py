"""The picture of a person's signature. Only they can set it, and it prints only with their own approval."""

import base64
import io

from PIL import Image, ImageOps

from sheepsfoot.web.models import User
from sheepsfoot.web.services.chain import project_transaction
from sheepsfoot.web.services.projects.project_setup import firms_book
from sheepsfoot.web.services.records.pictures import as_png, picture_type
from sheepsfoot.web.services.rights import Refused
from sheepsfoot.web.storage import store

_MOST_PIXELS, _READ_AT, _SIZE = 60_000_000, 1600, (600, 200)
_FAINTEST_INK = 48
"""Of 255, below the paper."""


def save_signature(user: User, picture: bytes) -> None:
    """Empty, it is removed. Reports that are issued keep the one that they have."""
    png = picture and _ink_alone(as_png(picture, "signature", _MOST_PIXELS, _READ_AT))
    with project_transaction(user, firms_book(), None) as change:
        user.signature, digest = store(png) if png else ("", "")
        user.save(update_fields=["signature"])
        change.log("set their signature" if png else "removed their signature", digest=digest)


def _ink_alone(png: bytes) -> bytes:
    """A phone's photo has gray paper and wide margins. The paper is made white, and the margins are cut off."""
    with Image.open(io.BytesIO(png)) as picture:
        page = Image.new("L", picture.size, "white")
        page.paste(picture.convert("L"), mask=picture.getchannel("A"))
    shades = sorted(page.tobytes())
    darkest, paper = shades[0], shades[len(shades) // 2]
    if paper - darkest < _FAINTEST_INK:
        raise Refused("This picture shows no signature. Sign in dark ink on white paper, and take it again.")
    white = paper - (paper - darkest) // 3
    page = page.point([max(0, min(255, (shade - darkest) * 255 // (white - darkest))) for shade in range(256)])
    page = page.crop(ImageOps.invert(page).point([0] * 96 + [255] * 160).getbbox())
    page.thumbnail(_SIZE)
    page.save(cleaned := io.BytesIO(), "PNG", optimize=True)
    return cleaned.getvalue()


def as_png_file(user: User) -> bytes:
    try:
        with user.signature.storage.open(user.signature.name or "", "rb") as file:
            png: bytes = file.read()
    except OSError:
        png = b""
    if picture_type(png) is None:
        raise Refused(
            f"The picture of {user}'s signature is missing or damaged. They can add it again in their account."
        )
    return png


def as_svg(user: User) -> str:
    """Blank for someone who has none. As text, it reaches a template with the rest of the report's data."""
    if not user.signature:
        return ""
    with Image.open(io.BytesIO(png := as_png_file(user))) as picture:
        size = f'width="{picture.width}" height="{picture.height}"'
    address = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}><image {size} href="{address}"/></svg>'
