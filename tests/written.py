"""Reads a report's text back."""

import docx
import pypdfium2
from docx.table import Table


def text_of(path, pages=None):
    """The words of a PDF or a Word document, with single spaces between them."""
    if path.suffix == ".pdf":
        with pypdfium2.PdfDocument(path.read_bytes()) as document:
            parts = [page.get_textpage().get_text_bounded() for page in list(document)[:pages]]
    else:
        parts = [
            " ".join(cell.text for row in part.rows for cell in row.cells) if isinstance(part, Table) else part.text
            for part in docx.Document(path).iter_inner_content()
        ]
    return " ".join(" ".join(parts).split())
