"""The report: its summary, the part that each method brings, and last the method and settings."""

from operator import itemgetter
from pathlib import Path

from matplotlib.backends.backend_pdf import PdfPages

from mintrop import __version__
from mintrop.figures.charts.site import pages as site
from mintrop.figures.page import find_fonts, house_style
from mintrop.figures.report import words
from mintrop.figures.report.flow import Flow
from mintrop.formats.names import readable
from mintrop.formats.output import assembling
from mintrop.methods import brought_to
from mintrop.project.edits.tomograms import with_both_starts
from mintrop.project.results.interpretation import Results
from mintrop.survey.errors import Progress, no_progress


def write_report(results: Results, path: Path, progress: Progress = no_progress) -> tuple[str, ...]:
    """Write the report of a project that has a section. Returns notes on what could not be drawn."""
    results.require_section()
    results = with_both_starts(results, lambda _: progress(0.0))
    project, notes = results.project, list[str]()
    flow, name = Flow(project.units), readable(project.sheet.title or project.name or "Refraction line")
    ranked = sorted(
        (each for parts in brought_to("figures.report", "PARTS") for each in parts.items()), key=itemgetter(0)
    )
    parts = (_summary, *(part for _, part in ranked), _method)
    with house_style(), assembling(path) as content:
        flow.title(name, "Seismic refraction report")
        for done, part in enumerate(parts):
            progress(0.4 * done / len(parts))
            part(flow, results)
        flow.number_pages(name)
        with PdfPages(
            content, metadata={"Title": name, "Author": project.sheet.author, "Creator": f"Mintrop {__version__}"}
        ) as pdf:
            for done, page in enumerate(flow.pages):
                progress(0.4 + 0.6 * done / len(flow.pages))
                notes += find_fonts(page)
                pdf.savefig(page, dpi=200)
    return tuple(dict.fromkeys(notes))


def _summary(flow: Flow, results: Results) -> None:
    sheet, chart = results.project.sheet, site.boreholes_page(results).chart
    flow.facts({"Client": sheet.client, "Site": sheet.site, "By": sheet.author, "Date": sheet.date})
    flow.heading("Result")
    flow.table(words.layer_listing(results))
    if chart:
        flow.chart(chart, 2.2, "Depth section, not to scale")
    flow.heading("Limits of this result")
    for limit in words.limits(results):
        flow.text(limit, bullet=True)


def _method(flow: Flow, results: Results) -> None:
    flow.heading("Method and settings")
    flow.text(words.METHODS.get(results.require_section().method, words.OWN_MODEL))
    flow.facts({**words.settings(results), **words.tomography(results), "Program": f"Mintrop {__version__}"})
