"""What a job writes, as GDAL and other readers see it."""

import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pyogrio
import pypdfium2
import pytest
import rasterio
from pyproj import Transformer

import jobs
from jobs import ORIGIN
from mintrop.figures import job_export
from mintrop.figures.job_export import export_job, hand_over
from mintrop.formats.maps.systems import unit_of
from mintrop.project.edits.job import with_system
from mintrop.project.report import Report, ReportLayout
from mintrop.survey.errors import MintropError

NAME = "<b>A & 'B'\"); --]]>é"
HERE = ORIGIN + 30 + 10j
ROCK = jobs.ground(30 + 10j) - jobs.DEPTH


@pytest.fixture(scope="module")
def folder(small_job, tmp_path_factory):
    brief = Report(ReportLayout(left_out=("class depths", "models", "section", "travel times", "depths")))
    project = replace(small_job, name=NAME, report=brief)
    project = project.with_job(
        name=NAME, boreholes=replace(project.job.boreholes, description=np.array([NAME + "\x01"]))
    )
    folder = tmp_path_factory.mktemp("out") / "set"
    assert hand_over(project, folder) == ()
    return folder


def test_the_index_lists_every_file_and_the_report_has_the_volumes(folder):
    index = (folder / "index.txt").read_text("utf-8-sig")
    assert len(files := [path.name for path in folder.iterdir()]) == 12 and sum(name in index for name in files) == 11
    text = " ".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(folder / "report.pdf"))
    assert "The cut is 4,530" in text and "Band of the depth" in text and "Fence diagram" in text


def test_the_geotiff_has_the_horizon_in_its_place(folder):
    table = np.genfromtxt(folder / "surface.csv", delimiter=",", names=True)
    with rasterio.open(folder / "surface.tif") as raster:
        elevation, depth, low, high = next(raster.sample([(HERE.real, HERE.imag)]))
        assert raster.crs == jobs.CRS and raster.descriptions[0] == "elevation_m" and NAME in raster.tags()["NOTES"]
        assert raster.xy(raster.height - 1, 0) == pytest.approx(
            (table["easting_m"][0], table["northing_m"][0]), abs=1e-3
        )
        assert raster.read(2, masked=True)[::-1].filled(np.nan).ravel() == pytest.approx(
            table["depth_m"], abs=1e-3, nan_ok=True
        )
    assert elevation == pytest.approx(ROCK, abs=0.25) and low < depth < high


def test_the_geopackage_has_its_layers_and_its_text(folder):
    def layer(name):
        info, _, _, columns = pyogrio.raw.read(folder / "job.gpkg", layer=name)
        assert info["crs"] == jobs.CRS
        return dict(zip(info["fields"], columns, strict=True))

    assert layer("lines")["line"].tolist() == [NAME, "B", "C"] and layer("boreholes")["description"][0] == NAME + " "
    assert layer("stations")["depth_m"] == pytest.approx([5] * 48, abs=0.25)
    assert 94 < layer("contours")["elevation_m"].min() < layer("contours")["elevation_m"].max() < 97.5
    assert pyogrio.read_bounds(folder / "job.gpkg", layer="cut")[1].ravel() == pytest.approx(
        [500110, 5400105, 500140, 5400125]
    )


def test_the_kmz_is_in_degrees_with_a_picture_for_each_line(folder):
    with zipfile.ZipFile(folder / "job.kmz") as archive:
        marks = ElementTree.fromstring(archive.read("doc.kml")).findall(".//{*}Placemark")
        for mark in marks[:3]:
            assert archive.read(ElementTree.fromstring(mark.findtext("{*}description")).get("src"))[1:4] == b"PNG"
    first = map(float, marks[0].findtext(".//{*}coordinates").split()[0].split(","))
    assert complex(*Transformer.from_crs(4326, jobs.CRS, always_xy=True).transform(*first)) == pytest.approx(
        ORIGIN, abs=0.01
    )
    assert marks[0].findtext("{*}name") == NAME
    assert ElementTree.fromstring(marks[3].findtext("{*}description")).text == f"5.00 m: {NAME} "


def test_landxml_has_upward_triangles_with_northing_first(folder):
    ground, horizon = ElementTree.parse(folder / "surfaces.xml").findall(".//{*}Surface")[:2]
    for surface, depth in ((ground, 0), (horizon, 5)):
        north, east, level = np.array([point.text.split() for point in surface.findall(".//{*}P")], float).T
        points = east + 1j * north - ORIGIN
        assert level == pytest.approx(jobs.ground(points) - depth, abs=0.3)
        first, second, third = points[np.array([face.text.split() for face in surface.findall(".//{*}F")], int).T - 1]
        assert (((second - first).conj() * (third - first)).imag > 0).all()


def test_the_drawing_is_in_three_dimensions(folder):
    space = ezdxf.readfile(folder / "job.dxf").modelspace()
    for name, depth in (("LINES_GROUND", 0), ("LINES_HORIZON", 5), ("HORIZON_CONTOURS", 5)):
        east, north, level = np.array(
            [point.xyz for line in space.query(f"POLYLINE[layer=='{name}']") for point in line.points()]
        ).T
        assert level == pytest.approx(jobs.ground(east + 1j * north - ORIGIN) - depth, abs=0.3)


def test_a_system_in_feet_gives_files_in_feet(small_job, tmp_path):
    """The numbers of the job's positions happen to lie in Alaska's Albers grid in survey feet."""
    project = small_job.with_job(crs="EPSG:2964")
    export_job(project, tmp_path / "a.tif")
    with rasterio.open(tmp_path / "a.tif") as raster:
        place = HERE / unit_of("EPSG:2964")
        assert next(raster.sample([(place.real, place.imag)]))[0] == pytest.approx(ROCK / 0.3048, abs=0.8)


def test_a_failure_leaves_no_file(small_job, tmp_path, monkeypatch):
    with pytest.raises(MintropError, match=r"a\.kmz cannot be written: the job has no coordinate system"):
        export_job(with_system(small_job, ""), tmp_path / "a.kmz")

    def full(*_):
        raise OSError(28, "full")

    monkeypatch.setattr("mintrop.figures.report.document.write_report", lambda lines, project, path, _: path.touch())
    monkeypatch.setattr(job_export, "job_lines", lambda *_: ())
    monkeypatch.setattr("tifffile.imwrite", lambda file, *_, **__: full(file.write(b"half")))
    with pytest.raises(MintropError, match="the disk is full"):
        hand_over(small_job, tmp_path / "set")
    assert not list(tmp_path.iterdir())
