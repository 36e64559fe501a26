"""Lays a report out as a PDF, with ReportLab."""

import io
from functools import partial
from typing import Any

import numpy as np
from reportlab import platypus as p
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import inch
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus.tableofcontents import TableOfContents

from mintrop import __version__
from mintrop.figures.page import INK, MUTED
from mintrop.figures.report import blocks as b
from mintrop.figures.report.lettering import BOLD, REGULAR, Lettering
from mintrop.messages.message import Message

STRIPE, PADDING = "#F1F3F5", 3.0


def _style(size: float, font: str = REGULAR, **more: Any) -> ParagraphStyle:
    return ParagraphStyle("", fontName=font, fontSize=size, leading=1.35 * size, **{"textColor": INK, **more})


BODY = _style(9, spaceAfter=5)
BULLET = _style(9, spaceAfter=3, leftIndent=12, bulletFontName=REGULAR)
HEADINGS = {
    1: _style(12.5, BOLD, spaceBefore=12, spaceAfter=5, keepWithNext=1),
    2: _style(10, BOLD, spaceBefore=7, spaceAfter=3, keepWithNext=1),
}


class _Heading(p.Paragraph):
    """One that is also a bookmark. That of a part is in the table of contents."""

    level = 1

    def draw(self) -> None:
        self.canv.bookmarkPage(str(id(self)))
        self.canv.addOutlineEntry(self.getPlainText(), str(id(self)), self.level - 1)
        super().draw()


class _Document(p.BaseDocTemplate):
    def afterFlowable(self, flowable: p.Flowable) -> None:
        if isinstance(flowable, _Heading) and flowable.level == 1:
            self.notify("TOCEntry", (0, flowable.text, self.page, str(id(flowable))))


def pdf_of(content: b.Content) -> tuple[bytes, tuple[Message, ...]]:
    """The PDF, and notes on what it could not hold."""
    writer = _Writer(content)
    return writer.write(), writer.letters.notes


class _Writer:
    def __init__(self, content: b.Content) -> None:
        self._content = content
        self.letters = Lettering()
        self._width = (content.paper[0] - 2 * b.MARGIN) * inch

    def write(self) -> bytes:
        content = self._content
        width, height = np.multiply(self._content.paper, inch)
        pages = [self._page("upright", width, height, b.MARGIN), self._page("turned", height, width, b.TURNED_MARGIN)]
        document = _Document(file := io.BytesIO(), pagesize=(width, height), pageTemplates=pages)
        document.title = content.title
        document.author = content.author
        document.creator = f"Mintrop {__version__}"
        document.subject = "Seismic survey report"
        document.initialFontName = REGULAR
        document.multiBuild([flowable for block in content.blocks for flowable in self._flowables(block)])
        return file.getvalue()

    def _page(self, name: str, width: float, height: float, margin: float) -> p.PageTemplate:
        edge = margin * inch
        frame = p.Frame(edge, edge, width - 2 * edge, height - 2 * edge, 0, 0, 0, 0)
        return p.PageTemplate(name, [frame], onPage=partial(self._foot, edge, width), pagesize=(width, height))

    def _foot(self, edge: float, width: float, canvas: Canvas, document: p.BaseDocTemplate) -> None:
        title = " ".join(self._content.title.split())
        text = f"{title[:90]}{'…' * (len(title) > 90)}  ·  page {document.page}"
        foot = self._text(text, _style(7, textColor=MUTED))
        foot.wrapOn(canvas, width - 2 * edge, edge)
        foot.drawOn(canvas, edge, 0.45 * edge)

    def _text(self, text: str, style: ParagraphStyle) -> p.Paragraph:
        return p.Paragraph(self.letters.marked_up(text), style)

    def _flowables(self, block: b.Block) -> list[p.Flowable]:
        if isinstance(block, b.Title):
            return self._title(block)
        if isinstance(block, b.ContentsBlock):
            contents = TableOfContents(levelStyles=[_style(9)], dotsMinLevel=0)
            contents.tableStyle = p.TableStyle([*_sides(0), *_ends(1)])
            return [p.CondPageBreak(8 * inch), self._text("Contents", HEADINGS[1]), contents]
        if isinstance(block, b.Heading):
            heading = _Heading(self.letters.marked_up(block.text), HEADINGS[block.level])
            heading.level = block.level
            return [p.CondPageBreak((2.2 - 0.6 * block.level) * inch), heading]
        if isinstance(block, b.Paragraph):
            text = f"<b>{self.letters.marked_up(block.lead)}</b> " * bool(block.lead) + self.letters.marked_up(
                block.text
            )
            return [p.Paragraph(text, BULLET, "•") if block.bullet else p.Paragraph(text, BODY)]
        if isinstance(block, b.Facts):
            return self._facts(block.values, 1)
        if isinstance(block, b.TableBlock):
            return self._table(block)
        if isinstance(block, b.Picture):
            return self._picture(block)
        return [p.NextPageTemplate("turned" if block.turned else "upright"), p.PageBreak()]

    def _title(self, title: b.Title) -> list[p.Flowable]:
        kind = " · ".join(filter(None, [title.company, title.kind]))
        words = [self._text(kind, _style(10, textColor=MUTED)), self._text(title.text, _style(18, BOLD))]
        width, height = np.multiply(title.logo_size, inch)
        logo = p.Image(io.BytesIO(title.logo), width, height, mask="auto") if title.logo else ""
        head = p.Table([[words, logo]], [self._width - width - 6, width + 6], splitInRow=1, spaceAfter=4)
        head.setStyle(
            [
                *_sides(0),
                ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
                ("LINEBELOW", (0, 0), (-1, 0), 0.8, INK),
                ("ALIGN", (1, 0), (1, 0), "RIGHT"),
            ]
        )
        return [head, *self._facts(title.facts, 2)]

    def _facts(self, facts: dict[str, str], abreast: int) -> list[p.Flowable]:
        styles = _style(9, textColor=MUTED), _style(9)
        cells: list[Any] = [
            self._text(text, s)
            for pair in facts.items()
            if pair[1].strip()
            for text, s in zip(pair, styles, strict=True)
        ]
        cells += [""] * (-len(cells) % (2 * abreast))
        name = (1.5 if abreast == 1 else 0.95) * inch
        rows = [cells[start : start + 2 * abreast] for start in range(0, len(cells), 2 * abreast)]
        if not rows:
            return []
        table = p.Table(rows, [name, self._width / abreast - name] * abreast, splitInRow=1, spaceAfter=5)
        table.setStyle([*_sides(0), *_ends(1), ("VALIGN", (0, 0), (-1, -1), "TOP")])
        return [p.KeepTogether([table])] if abreast == 1 else [table]

    def _table(self, block: b.TableBlock) -> list[p.Flowable]:
        """Columns are as wide as their text. If that is too wide, words wrap, and then the letters shrink."""
        columns = block.columns
        measure = self.letters.width
        least = np.array(
            [
                max(map(measure, [*head.split(), *(w[:18] for c in cells for w in b.unbroken(c).split(" "))]))
                for head, cells, _ in columns
            ]
        )
        whole = np.maximum(least, [min(max(map(measure, cells)), 30) for _, cells, _ in columns])
        room = self._width - (2 * PADDING + 1) * len(columns)
        size, widths = b.column_widths(least, whole, room, 8.0)
        widths += 2 * PADDING + 1
        sides = [0 if words else 2 for *_, words in columns]
        heads = [
            self._text(head, _style(size, textColor=MUTED, alignment=side))
            for (head, *_), side in zip(columns, sides, strict=True)
        ]
        body = _style(size)
        cells = [[self._text(cell, body) if words and cell else cell for cell in cells] for _, cells, words in columns]
        table = p.LongTable(
            [heads, *map(list, zip(*cells, strict=True))],
            widths.tolist(),
            repeatRows=1,
            spaceAfter=8,
            splitInRow=int(max(len(c) for _, cells, _ in columns for c in cells) > 300),
        )
        table.setStyle(
            [
                *_sides(PADDING),
                *_ends(1.5),
                ("FONT", (0, 0), (-1, -1), REGULAR, size, 1.35 * size),
                ("ALIGN", (0, 0), (-1, -1), "RIGHT"),
                ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
                ("VALIGN", (0, 1), (-1, -1), "TOP"),
                ("LINEBELOW", (0, 0), (-1, 0), 0.6, INK),
                ("ROWBACKGROUNDS", (0, 1), (-1, -1), [None, STRIPE]),
            ]
        )
        caption = self._text(self._content.captions[block], _style(8, BOLD, spaceBefore=4, spaceAfter=2))
        caption.keepWithNext = len(block.listing) <= 15
        return [caption, table]

    def _picture(self, block: b.Picture) -> list[p.Flowable]:
        width, height = np.multiply(block.drawn.size, inch)
        picture = p.Image(io.BytesIO(block.drawn.png), width, height)
        picture.spaceBefore = 6 * bool(block.caption)
        picture.keepWithNext = bool(block.caption)
        style = _style(8, BOLD, spaceBefore=1, spaceAfter=8)
        return [picture, self._text(self._content.captions[block], style)] if block.caption else [picture]


def _sides(padding: float) -> list[Any]:
    return [(f"{side}PADDING", (0, 0), (-1, -1), padding) for side in ("LEFT", "RIGHT")]


def _ends(padding: float) -> list[Any]:
    return [(f"{side}PADDING", (0, 0), (-1, -1), padding) for side in ("TOP", "BOTTOM")]
