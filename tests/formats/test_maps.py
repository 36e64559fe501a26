"""Files from GIS and from borehole databases. GDAL writes the rasters."""

import re
import zipfile

import numpy as np
import pytest
import rasterio
import shapefile
from PIL import Image
from pyproj import CRS, Transformer

import jobs
from jobs import ORIGIN
from mintrop.formats.maps import features
from mintrop.formats.maps.ags import read_ags
from mintrop.formats.maps.rasters import pixels_of, read_backdrop, read_terrain
from mintrop.formats.maps.tables import read_coordinates
from mintrop.formats.reading import Reading
from mintrop.project.edits.folders import load_job
from mintrop.project.edits.importing import Kind, add_files, kind_of
from mintrop.survey.errors import MintropError

WINDOW = ORIGIN - 20 - 20j, ORIGIN + 60 + 50j
POINTS = np.array([0, 33.3 + 7.7j, 55 + 45j])
TO_DEGREES = Transformer.from_crs(jobs.CRS, 4326, always_xy=True)


def geotiff(path, values, transform, crs=jobs.CRS, point=False, **options):
    bands = np.atleast_3d(values).transpose(2, 0, 1)
    size = {"count": len(bands), "height": bands.shape[1], "width": bands.shape[2], "dtype": values.dtype}
    with rasterio.open(path, "w", "GTiff", crs=crs, transform=transform, **size, **options) as file:
        file.update_tags(AREA_OR_POINT="Point" if point else "Area")
        file.write(bands)
    return path


def steep(points):
    return 1000 + np.real(points) + 2 * np.imag(points)


NODES = -100 + 150j + 1 - 1j + 2 * (np.arange(130) - 1j * np.arange(120)[:, None])
PLACE = rasterio.Affine(2, 0, ORIGIN.real - 100, 0, -2, ORIGIN.imag + 150)


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("float32", {}),
        ("float32", {"point": True, "compress": "deflate"}),
        ("float32", {"compress": "lzw", "predictor": 3, "tiled": True, "blockxsize": 32, "blockysize": 48}),
        ("float64", {"compress": "zstd", "predictor": 3, "bigtiff": "yes"}),
        ("int16", {"compress": "lzw", "predictor": 2, "endianness": "big"}),
        ("int32", {"compress": "packbits"}),
        ("float32", {"compress": "lzma"}),
    ],
)
def test_a_window_of_a_terrain_model_is_read_in_its_place(tmp_path, kind, options):
    values = np.where(abs(NODES - 20j) < 5, -32768, steep(NODES)).astype(kind)
    terrain, crs = read_terrain(geotiff(tmp_path / "a.tif", values, PLACE, nodata=-32768, **options), WINDOW, "").value
    assert terrain.at(ORIGIN + POINTS) == pytest.approx(steep(POINTS), abs=1e-3)
    assert crs == jobs.CRS and terrain.grid.columns < 45 and np.isnan(terrain.at(np.array([ORIGIN + 20j])))


def test_a_terrain_model_in_degrees_is_projected(tmp_path):
    west, north = TO_DEGREES.transform(ORIGIN.real - 100, ORIGIN.imag + 150)
    lon, lat = np.meshgrid(west + 3e-5 * (np.arange(120) + 0.5), north - 3e-5 * (np.arange(120) + 0.5))
    east, up = TO_DEGREES.transform(lon, lat, direction="INVERSE")
    path = geotiff(
        tmp_path / "a.tif", steep(east + 1j * up - ORIGIN), rasterio.Affine(3e-5, 0, west, 0, -3e-5, north), 4326
    )
    assert read_terrain(path, WINDOW, jobs.CRS).value[0].at(ORIGIN + POINTS) == pytest.approx(steep(POINTS), abs=0.01)


def test_only_the_window_of_a_huge_model_is_read(tmp_path):
    """Its ten thousand million cells would fill any memory."""
    place = rasterio.Affine(2, 0, ORIGIN.real - 100 - 1e5, 0, -2, ORIGIN.imag + 150 + 1e5)
    size = {"width": 100_000, "height": 100_000, "count": 1, "dtype": "float32", "blockxsize": 512, "blockysize": 512}
    with rasterio.open(
        path := tmp_path / "a.tif", "w", "GTiff", transform=place, tiled=True, sparse_ok=True, **size
    ) as file:
        file.write(steep(NODES), 1, window=((50_000, 50_120), (50_000, 50_130)))
    assert read_terrain(path, WINDOW, "").value[0].at(ORIGIN + POINTS) == pytest.approx(steep(POINTS))


def test_damaged_rasters_are_named(tmp_path):
    grid = jobs.write_grid(tmp_path / "a.asc", steep)
    assert read_terrain(grid, WINDOW, "").value[0].at(ORIGIN + POINTS) == pytest.approx(steep(POINTS))
    for path in (
        grid,
        geotiff(tmp_path / "a.tif", steep(NODES), PLACE),
        geotiff(tmp_path / "b.tif", steep(NODES), PLACE, compress="lzw"),
    ):
        for length in (20, path.stat().st_size // 3):
            (cut := path.with_stem("cut")).write_bytes(path.read_bytes()[:length])
            with pytest.raises(MintropError, match=r"cut\.(asc|tif) "):
                read_terrain(cut, WINDOW, "")


def test_images_lie_in_their_place(tmp_path):
    values = np.dstack([NODES.real > 30, NODES.imag > 10, 0 * NODES.real]).astype(np.uint8) * 255
    Image.fromarray(values).save(tmp_path / "a.png")
    (tmp_path / "a.pgw").write_text(f"2\n0\n0\n-2\n{ORIGIN.real - 99}\n{ORIGIN.imag + 149}\n")
    for path in (tmp_path / "a.png", geotiff(tmp_path / "b.tif", values, PLACE)):
        image = read_backdrop(path, WINDOW, jobs.CRS).value
        found = [image.grid.sample(pixels_of(image)[..., band].astype(float), ORIGIN + POINTS) > 128 for band in (0, 1)]
        assert kind_of(path) is Kind.IMAGE and np.array(found).tolist() == [[False, True, True], [False, False, True]]


def degrees(point):
    return TO_DEGREES.transform((ORIGIN + point).real, (ORIGIN + point).imag)


def kml(body):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def coordinates(*points):
    return "<coordinates>" + " ".join("{},{},0".format(*degrees(point)) for point in points) + "</coordinates>"


def write_positions(path):
    if path.suffix == ".gpx":
        marks = ('<wpt lon="{}" lat="{}"><name>A {x}</name></wpt>'.format(*degrees(x + 3j), x=x) for x in (0, 60))
        path.write_text(f'<gpx xmlns="http://www.topografix.com/GPX/1/1">{"".join(marks)}</gpx>')
    elif path.suffix == ".shp":
        with shapefile.Writer(path) as file:
            file.field("NAME")
            file.line([[[ORIGIN.real + x, ORIGIN.imag + 3] for x in (0, 25, 60)]])
            file.record("A")
        path.with_suffix(".prj").write_text(CRS(jobs.CRS).to_wkt("WKT1_ESRI"))
    else:
        with zipfile.ZipFile(path, "w") as file:
            file.writestr(
                "doc.kml",
                kml(f"<Placemark><name>a</name><LineString>{coordinates(3j, 60 + 3j)}</LineString></Placemark>"),
            )


@pytest.mark.parametrize("suffix", [".gpx", ".kmz", ".shp"])
def test_positions_come_from_other_programs(job_folder, tmp_path, suffix):
    write_positions(path := tmp_path / f"points{suffix}")
    job = load_job([job_folder / "lines/A.csv"], {kind_of(path): path}, None, Reading()).value
    assert job.job.crs == jobs.CRS
    assert job.line.topography.positions([0, 40]) - ORIGIN == pytest.approx([3j, 40 + 3j], abs=1e-3)


def test_an_outline_becomes_the_cut(small_job, tmp_path):
    ring = f"<outerBoundaryIs><LinearRing>{coordinates(0, 30, 30j, 0)}</LinearRing></outerBoundaryIs>"
    (path := tmp_path / "pit.kml").write_text(kml(f"<Placemark><Polygon>{ring}</Polygon></Placemark>"))
    added = add_files(small_job, [(Kind.CUT, path)], Reading(), strict=True)
    assert added.value.job.cut.outline - ORIGIN == pytest.approx([0, 30, 30j], abs=1e-3)
    assert "floor is put at 97 m" in str(added.notes[-1])


def test_entities_and_large_archives_are_refused(tmp_path, monkeypatch):
    (path := tmp_path / "a.kml").write_text('<!DOCTYPE kml [<!ENTITY a "text">]>' + kml("<name>&a;</name>"))
    with pytest.raises(MintropError, match="entities"):
        features.read_features(path)
    with zipfile.ZipFile(path := tmp_path / "a.kmz", "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("doc.kml", " " * (2 << 20))
    monkeypatch.setattr(features, "LARGEST", 1 << 20)
    with pytest.raises(MintropError, match="limit of 1 MB"):
        features.read_features(path)


def test_survey_feet_are_read_as_the_system_means_them(tmp_path):
    """Six million survey feet are 12 ft more than as many international ones."""
    path = tmp_path / "c.csv"
    for unit, size in (("_ft", 1), ("", 1), ("_m", 1200 / 3937)):
        path.write_text(f"line,x_m,easting{unit},northing{unit}\nA,0,{6e6 * size:.4f},{2e6 * size:.4f}\n")
        points = read_coordinates(path, "EPSG:2227", Reading()).value[0]
        assert points.position / 0.3048 == pytest.approx([6e6 + 2e6j], abs=0.01)


AGS4 = """"GROUP","LOCA"
"HEADING","LOCA_ID","LOCA_NATE","LOCA_NATN","LOCA_GREF","LOCA_GL"
"UNIT","","m","m","","m"
"TYPE","ID","2DP","2DP","PA","2DP"
"DATA","BH 1","400000.5","300000","OSGB","51.2"
"DATA","BH2","","","",""
"DATA","TP3","400010","300010","OSGB","50"

"GROUP","GEOL"
"HEADING","LOCA_ID","GEOL_TOP","GEOL_BASE","GEOL_DESC"
"UNIT","","m","m",""
"TYPE","ID","2DP","2DP","X"
"DATA","BH 1","0.00","3.50","Firm CLAY, with a 2" band, dipping at 5°"
"DATA","BH 1","3.50","9.00","Weak MUDSTONE
with fossils"
"DATA","BH2","0.00","2.00","SAND"
"DATA","BH2","","4.00","GRAVEL"

"GROUP","WSTG"
"HEADING","LOCA_ID","WSTG_DPTH"
"DATA","BH 1","2.8"
"DATA","BH 1","1.9"
"""
AGS3 = """"**HOLE"
"*HOLE_ID","*HOLE_NATE",
"*HOLE_NATN","*HOLE_GL"
"<UNITS>","m","m","m"
"BH 1","400000.5","300000","51.2"
"BH2","0","0",""
"TP3","400010","300010","50"

"**GEOL"
"*HOLE_ID","*GEOL_TOP","*GEOL_BASE","*GEOL_DESC"
"<UNITS>","m","m",""
"BH 1","3.50","9.00","Weak MUD"
"<CONT>","","","STONE with fossils"
"BH 1",0.00,3.50,"Firm CLAY, with a 2"" band, dipping at 5°"

"BH2","0.00","2.00","SAND"
"BH2","","4.00","GRAVEL"
"**WSTK"
"*HOLE_ID","*WSTK_DEP"
"BH 1","1.9"
"""
BREAKS = {
    "as it is": lambda text: text.encode(),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old Mac": lambda text: text.replace("\n", "\r").encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "trailing commas": lambda text: text.replace('"\n', '",,\n').replace("\n\n", "\n,,,\n").encode(),
    "spaces": lambda text: text.replace('","', '", "').encode(),
    "through a spreadsheet": lambda text: re.sub(r'(?m)(?<![^,\n])"([^",\n]*)"(?=,|$)', r"\1", text).encode(),
    "padded": lambda text: text.encode() + bytes(100),
}


@pytest.mark.parametrize("change", BREAKS)
@pytest.mark.parametrize("text", [AGS4, AGS3], ids=["AGS 4", "AGS 3"])
def test_ags_files_that_break_the_rules_give_their_strata(tmp_path, text, change):
    (path := tmp_path / "site.txt").write_bytes(BREAKS[change](text))
    read = read_ags(path)
    holes, crs = read.value
    assert kind_of(path) is Kind.BOREHOLES and crs == ("EPSG:27700" if text is AGS4 else "")
    assert list(zip(holes.name, holes.top, holes.base, holes.rock, holes.description, strict=True)) == [
        ("BH 1", 0, 3.5, False, 'Firm CLAY, with a 2" band, dipping at 5°'),
        ("BH 1", 3.5, 9, True, "Weak MUDSTONE with fossils"),
        ("BH2", 0, 2, False, "SAND"),
    ]
    assert (holes.positions[0], holes.level[0], holes.water[0]) == (400000.5 + 300000j, 51.2, 1.9)
    assert np.isnan(holes.easting[2]) and not holes.held.any()
    assert "on line 17 have no hole or no depth" in str(read.notes[-2]) and "TP3" in str(read.notes[-1])


def test_real_ags_files_give_all_their_strata(shared_data):
    for row in (shared_data / "ags/strata.tsv").read_text("utf-8").splitlines():
        name, count = row.split("\t")
        assert len(read_ags(shared_data / "ags" / name).value[0]) == int(count)
