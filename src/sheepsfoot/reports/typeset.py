"""Data and a Typst template to a PDF. The data reaches the template as JSON, so no text can become markup."""

import json
import re
import shutil
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from sheepsfoot import __version__
from sheepsfoot.core.errors import InputError, Place, quoted
from sheepsfoot.files.documents.letterhead import Details, Letterhead
from sheepsfoot.reports.client_copy import client_copy
from sheepsfoot.reports.house_style import style_of

TEMPLATES = Path(__file__).parent / "typst"
_FOR_THE_CHECKER = ("validation", "exam", "audit")
"""These keep their caveats, and quote other people's figures as they were written."""

_NOT_PRINTED = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]")
_BUILT_IN_FONT = re.compile("[\n -\u017f\u0391-\u03c9\u0400-\u045f–—‘’“”…−≤≥]*")


def page_heading(details: Details, paper: str | None, project: str = "", *, in_us: bool = True) -> dict[str, str]:
    """A template's `job`. What the user has chosen stands over what the tests suggest."""
    return {
        "client": details.client or "",
        "project": details.project or project,
        "number": details.number or "",
        "issued": str(details.date or date.today()),
        "paper": paper or ("letter" if in_us else "a4"),
        "program": f"Sheepsfoot {__version__}",
    }


def typeset(template: str, data: Mapping[str, object], letterhead: Letterhead) -> bytes:
    """PDF/A, because it is made to be kept, and because it refuses a letter that no font has."""
    import typst

    firm, own = letterhead.firm, letterhead.file("templates")
    job = data.get("job")
    style = style_of(firm, job["paper"] if isinstance(job, Mapping) else firm.paper)
    if template not in _FOR_THE_CHECKER:
        data = client_copy(data, style)
    with TemporaryDirectory() as folder:
        root, logo = Path(folder), letterhead.file("logo")
        for file in (*TEMPLATES.glob("*.typ"), *(own.iterdir() if own else ())):
            if file.suffix.lower() in (".typ", ".png", ".jpg", ".jpeg", ".svg") and file.is_file():
                shutil.copyfile(file, root / file.name)
        heading = {
            "name": firm.name or "",
            "address": firm.address,
            "logo": logo and shutil.copyfile(logo, root / f"firm-logo{logo.suffix.lower()}").name,
            "footer": firm.footer or "",
            "signatures": firm.signatures or ["Tested by", "Reviewed by"],
            "font": firm.font,
            "country": style.country,
        }
        text = json.dumps(_printable({"firm": heading, **data}), ensure_ascii=False)
        (root / "data.json").write_text(text, "utf-8")
        # Looking through a machine's fonts takes longer than the report, so it is done only if one is needed.
        plain = not (firm.font or own) and _BUILT_IN_FONT.fullmatch(text) is not None
        fonts = typst.Fonts(not plain, True, [str(more)] if (more := letterhead.file("fonts")) else [])
        if firm.font and firm.font.casefold() not in map(str.casefold, fonts.families()):
            message = f"No font is called {quoted(firm.font)}. Install it, or name its folder as fonts."
            raise InputError("bad-letterhead", message, place=Place(str(letterhead.path), field="font"))
        try:
            compiler = typst.Compiler(root / f"{template}.typ", root, font_paths=fonts)
            pdf = compiler.compile(format="pdf", pdf_standards=["a-2b"], pdf_tags=False)
        except typst.TypstError as error:
            raise _template_error(error.message, error.diagnostic, letterhead) from None
    assert isinstance(pdf, bytes)
    return pdf


def _printable(node: object, key: str = "") -> object:
    if isinstance(node, Mapping):
        return {name: _printable(part, name) for name, part in node.items()}
    if isinstance(node, list | tuple | frozenset):
        return [_printable(part) for part in node]
    if not isinstance(node, str) or key in ("chart", "logo", "font", "qr", "link"):
        return node
    return _NOT_PRINTED.sub(" ", node)


def _template_error(message: str, diagnostic: str, letterhead: Letterhead) -> InputError:
    if "could not be displayed" in message:
        letters = re.search(r'"(.*?)"', message)
        cause = f"No font on this machine can print {quoted(letters[1]) if letters else 'some of the text'}."
        return InputError("missing-font", f"{cause} Install one, such as Noto, or name its folder in the letterhead.")
    at = re.search(r"([\w-]+\.typ):(\d+)", diagnostic)
    where = f" ({at[1]}, line {at[2]})" if at else ""
    message = f"The report cannot be typeset: {message}{where}. Check the logo and the templates."
    return InputError("bad-template", message, place=Place(str(letterhead.path) if letterhead.path else None))
