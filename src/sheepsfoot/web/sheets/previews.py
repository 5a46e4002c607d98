"""The first pages of a report as pictures. PDFium is not safe in threads, so this runs in a process of its own."""

import io
from typing import NamedTuple

import pypdfium2 as pdfium

_DOTS_PER_POINT = 2


class Page(NamedTuple):
    png: bytes
    width: int
    height: int
    text: str


def first_pages(pdf: bytes, most: int) -> tuple[int, list[Page]]:
    """With the number of pages in all."""
    with pdfium.PdfDocument(pdf) as document:
        return len(document), [_drawn(document[at]) for at in range(min(most, len(document)))]


def _drawn(page: pdfium.PdfPage) -> Page:
    picture = page.render(scale=_DOTS_PER_POINT).to_pil()
    picture.save(png := io.BytesIO(), "PNG", compress_level=3)
    return Page(png.getvalue(), picture.width, picture.height, " ".join(page.get_textpage().get_text_bounded().split()))
