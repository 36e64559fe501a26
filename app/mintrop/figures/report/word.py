"""Lays a report out as a Word document, with python-docx. It uses Word's own styles, so that a firm can restyle it."""

import io
from datetime import UTC, datetime
from typing import Any

import docx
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

CELL = "Table Text"
_SIZES = {
    "Normal": 10,
    "Title": 20,
    "Subtitle": 11,
    "Heading 1": 13,
    "Heading 2": 11,
    "Caption": 9,
    "Footer": 8,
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
    document.styles.add_style(CELL, document.styles["Normal"].type).base_style = document.styles["Normal"]
    for name, size in _SIZES.items():
        font = document.styles[name].font
        font.size = Pt(size)
        font.italic = False
        font.color.rgb = RGBColor.from_string((MUTED if name in ("Subtitle", "Footer") else INK)[1:])
    document.styles["Normal"].font.name = "Calibri"
    for name, after in (("Normal", 6), (CELL, 0), ("Caption", 6), ("Title", 6), ("Subtitle", 0)):
        spacing = document.styles[name].paragraph_format
        spacing.space_after = Pt(after)
        spacing.line_spacing = 1.0
    _lay_page(document.sections[0], content.paper, turned=False)
    foot = document.sections[0].footer.paragraphs[0]
    foot.add_run(f"{plain_text(content.title)}  ·  page ")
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
        document.add_paragraph(plain_text(" · ".join(filter(None, [block.company, block.kind]))), "Subtitle")
        document.add_paragraph(plain_text(block.text), "Title")
        _add_facts(document, block.facts)
    elif isinstance(block, b.Heading):
        document.add_heading(plain_text(block.text), block.level)
    elif isinstance(block, b.Paragraph):
        paragraph = document.add_paragraph(style="List Bullet" if block.bullet else None)
        if block.lead:
            paragraph.add_run(plain_text(block.lead) + " ").bold = True
        paragraph.add_run(plain_text(block.text))
    elif isinstance(block, b.Facts):
        _add_facts(document, block.values)
    elif isinstance(block, b.TableBlock):
        document.add_paragraph(plain_text(content.captions[block]), "Caption").paragraph_format.keep_with_next = True
        _add_table(document, block)
    elif isinstance(block, b.Picture):
        paragraph = document.add_paragraph(style=CELL)
        paragraph.add_run().add_picture(io.BytesIO(block.drawn.png), Inches(block.drawn.size[0]))
        paragraph.paragraph_format.keep_with_next = bool(block.caption)
        if block.caption:
            document.add_paragraph(plain_text(content.captions[block]), "Caption")
    else:
        _lay_page(document.add_section(), content.paper, block.turned)


def _add_facts(document: Any, facts: dict[str, str]) -> None:
    """A name, a tab and a value that hangs beside it."""
    for name, value in facts.items():
        if value.strip():
            paragraph = document.add_paragraph()
            paragraph.add_run(f"{name}\t").font.color.rgb = RGBColor.from_string(MUTED[1:])
            paragraph.add_run(plain_text(value))
            hang = paragraph.paragraph_format
            hang.left_indent = Inches(1.4)
            hang.first_line_indent = Inches(-1.4)
            hang.space_after = Pt(1)


def _add_table(document: Any, block: b.TableBlock) -> None:
    columns = block.columns
    section = document.sections[-1]
    table = document.add_table(0, len(columns), "Table Grid")
    style = document.styles[CELL]
    letters = [
        max(*(1.3 * len(word) for word in head.split()), *(min(len(cell), 16) for cell in cells)) + 3
        for head, cells, _ in columns
    ]
    for column, share in zip(table.columns, letters, strict=True):
        column.width = int((section.page_width - section.left_margin - section.right_margin) * share / sum(letters))
    for place, texts in enumerate(zip(*([head, *cells] for head, cells, _ in columns), strict=True)):
        row = table.add_row()
        for cell, text, (*_, words) in zip(row.cells, texts, columns, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style.style_id  # looking the style up for each cell would take most of the time
            paragraph.add_run(plain_text(text)).bold = True if place == 0 else None
            paragraph.alignment = None if words else WD_ALIGN_PARAGRAPH.RIGHT
        if place == 0:
            row._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
    document.add_paragraph(style=CELL)
