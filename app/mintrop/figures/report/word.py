"""Lays a report out as a Word document, with python-docx. It uses Word's own styles, so that a firm can restyle it."""

import io
import re
from datetime import UTC, datetime
from typing import Any

import docx
import numpy as np
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor

from mintrop import __version__
from mintrop.figures.page import INK, MUTED
from mintrop.figures.report import blocks as b
from mintrop.formats.names import plain_text
from mintrop.messages.message import Message

CELL, CONTENTS = "Table Text", "toc 1"
LETTER_WIDTH, CELL_MARGINS = 0.56, 12.0
"""The width of a figure or a wide letter as a share of its size, and the margins of a cell in points."""

_LETTERS = "\\u0590-\\u08ff\\ufb1d-\\ufdff\\ufe70-\\ufefc"
_RIGHT_TO_LEFT = re.compile(rf"([{_LETTERS}](?:[\d\s.,:/()'-]*[{_LETTERS}])*(?:[ -]\d+\b(?![.,]\d|\xa0))?)")
"""Hebrew or Arabic words with what lies between them, and a number that ends a name."""

_SIZES = {
    "Normal": 10,
    "Title": 20,
    "Subtitle": 11,
    "Heading 1": 13,
    "Heading 2": 11,
    "Caption": 9,
    "Footer": 8,
    "TOC Heading": 13,
    CONTENTS: 10,
    CELL: 8,
}


def docx_of(content: b.Content) -> tuple[bytes, tuple[Message, ...]]:
    """The document, and notes on what it could not hold, of which there are none."""
    document = docx.Document()
    _set_up(document, content)
    for block in content.blocks:
        _add(document, content, block)
    document.save(file := io.BytesIO())
    return file.getvalue(), ()


def _set_up(document: Any, content: b.Content) -> None:
    about = document.core_properties
    about.title, about.author = plain_text(content.title)[:250], plain_text(content.author)[:250]
    about.comments = f"Written by Mintrop {__version__}"
    about.last_modified_by = about.author
    about.created = about.modified = datetime.now(UTC)
    for name in (CELL, CONTENTS):
        style = document.styles.add_style(name, document.styles["Normal"].type, builtin=name == CONTENTS)
        style.base_style = document.styles["Normal"]
    for name, size in _SIZES.items():
        font = document.styles[name].font
        font.size = Pt(size)
        font.italic = False
        font.color.rgb = RGBColor.from_string((MUTED if name in ("Subtitle", "Footer") else INK)[1:])
    document.styles["Normal"].font.name = "Calibri"
    for name, after in (("Normal", 6), (CELL, 0), (CONTENTS, 1), ("Caption", 6), ("Title", 6), ("Subtitle", 0)):
        spacing = document.styles[name].paragraph_format
        spacing.space_after = Pt(after)
        spacing.line_spacing = 1.0
    _lay_page(document.sections[0], content.paper, turned=False)
    foot = document.sections[0].footer.paragraphs[0]
    _write(foot, f"{content.title}  ·  page ")
    foot._p.append(OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))


def _lay_page(section: Any, paper: tuple[float, float], turned: bool) -> None:
    section.orientation = WD_ORIENT.LANDSCAPE if turned else WD_ORIENT.PORTRAIT
    section.page_width, section.page_height = map(Inches, paper[::-1] if turned else paper)
    for side in ("left", "right", "top", "bottom"):
        setattr(section, f"{side}_margin", Inches(b.TURNED_MARGIN if turned else b.MARGIN))
    section.footer_distance = section.header_distance = Inches(0.3)


def _add(document: Any, content: b.Content, block: b.Block) -> None:
    if isinstance(block, b.Title):
        if block.logo:
            document.add_picture(io.BytesIO(block.logo), Inches(block.logo_size[0]))
        _paragraph(document, " · ".join(filter(None, [block.company, block.kind])), "Subtitle")
        _paragraph(document, block.text, "Title")
        _add_facts(document, block.facts)
    elif isinstance(block, b.ContentsBlock):
        _add_contents(document, content)
    elif isinstance(block, b.Heading):
        heading = _paragraph(document, block.text, f"Heading {block.level}")
        if block.level == 1:
            number = str(_parts(content).index(block))
            heading._p.insert(1, _element("w:bookmarkStart", id=number, name=f"_Toc{number}"))
            heading._p.append(_element("w:bookmarkEnd", id=number))
    elif isinstance(block, b.Paragraph):
        paragraph = document.add_paragraph(style="List Bullet" if block.bullet else None)
        for run in _write(paragraph, block.lead + " ") if block.lead else ():
            run.bold = True
        _write(paragraph, block.text)
    elif isinstance(block, b.Facts):
        _add_facts(document, block.values)
    elif isinstance(block, b.TableBlock):
        _paragraph(document, content.captions[block], "Caption").paragraph_format.keep_with_next = True
        _add_table(document, block)
    elif isinstance(block, b.Picture):
        paragraph = document.add_paragraph(style=CELL)
        paragraph.add_run().add_picture(io.BytesIO(block.drawn.png), Inches(block.drawn.size[0]))
        paragraph.paragraph_format.keep_with_next = bool(block.caption)
        if block.caption:
            _paragraph(document, content.captions[block], "Caption")
    else:
        _lay_page(document.add_section(), content.paper, block.turned)


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})


def _paragraph(document: Any, text: str, style: str) -> Any:
    _write(paragraph := document.add_paragraph(style=style), text)
    return paragraph


def _write(paragraph: Any, text: str) -> list[Any]:
    """Add text, with each stretch of a right-to-left script in a run that is marked so. Returns the runs."""
    runs = []
    for place, part in enumerate(_RIGHT_TO_LEFT.split(b.unbroken(plain_text(text)))):
        if part:
            runs.append(paragraph.add_run(part))
            if place % 2:
                runs[-1].font.rtl = True
    return runs


def _parts(content: b.Content) -> list[b.Heading]:
    return [block for block in content.blocks if isinstance(block, b.Heading) and block.level == 1]


def _add_contents(document: Any, content: b.Content) -> None:
    """A field that lists the parts as links. Word adds their page numbers when it opens the document."""
    _paragraph(document, "Contents", "TOC Heading").paragraph_format.page_break_before = True
    entries = [document.add_paragraph(style=CONTENTS) for _ in _parts(content)]
    instruction = _element("w:instrText")
    instruction.text = 'TOC \\o "1-1" \\h \\z'
    begin = _element("w:fldChar", fldCharType="begin", dirty="true")
    for part in (begin, instruction, _element("w:fldChar", fldCharType="separate")):
        entries[0].add_run()._r.append(part)
    for number, (entry, heading) in enumerate(zip(entries, _parts(content), strict=True)):
        link = _element("w:hyperlink", anchor=f"_Toc{number}")
        link.extend(run._r for run in _write(entry, heading.text))
        entry._p.append(link)
    entries[-1].add_run()._r.append(_element("w:fldChar", fldCharType="end"))


def _add_facts(document: Any, facts: dict[str, str]) -> None:
    """A name, a tab and a value that hangs beside it."""
    for name, value in facts.items():
        if value.strip():
            paragraph = document.add_paragraph()
            paragraph.add_run(f"{name}\t").font.color.rgb = RGBColor.from_string(MUTED[1:])
            _write(paragraph, value)
            hang = paragraph.paragraph_format
            hang.left_indent = Inches(1.4)
            hang.first_line_indent = Inches(-1.4)
            hang.space_after = Pt(1)


def _add_table(document: Any, block: b.TableBlock) -> None:
    """No column is narrower than its longest word or number. If the page is too narrow for that, the letters shrink."""
    columns = block.columns
    section = document.sections[-1]
    table = document.add_table(0, len(columns), "Table Grid")
    table.autofit = False
    style = document.styles[CELL]
    words = ([word for text in (head, *cells) for word in b.unbroken(text).split(" ")] for head, cells, _ in columns)
    least = LETTER_WIDTH * np.array([min(max(map(len, each)), 18) for each in words])
    whole = np.maximum(least, [LETTER_WIDTH * min(max(map(len, cells)), 40) for _, cells, _ in columns])
    room = (section.page_width - section.left_margin - section.right_margin) / Pt(1) - CELL_MARGINS * len(columns)
    size, widths = b.column_widths(least, whole, room, _SIZES[CELL])
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Pt(width + CELL_MARGINS)
    for place, texts in enumerate(zip(*([head, *cells] for head, cells, _ in columns), strict=True)):
        row = table.add_row()
        for cell, text, (*_, worded) in zip(row.cells, texts, columns, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style.style_id  # looking the style up for each cell would take most of the time
            for run in _write(paragraph, text):
                run.bold = True if place == 0 else None
                if size < _SIZES[CELL]:
                    run.font.size = Pt(int(2 * size) / 2)
            paragraph.alignment = None if worded else WD_ALIGN_PARAGRAPH.RIGHT
        row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
        if place == 0:
            row._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
    document.add_paragraph(style=CELL)
