import csv

import pytest

import jobs


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_a_job_gives_its_tables_and_its_volumes(run, job_folder, tmp_path):
    site = [
        word
        for name in ("coordinates.csv", "ground.asc", "boreholes.csv", "cut.csv")
        for word in (f"--{name[:-4]}", job_folder / name)
    ]
    outputs = "-o", tmp_path / "job.mintrop", "-o", tmp_path / "surface.csv", "--stations", tmp_path / "stations.csv"
    found = run(
        "job", *sorted((job_folder / "lines").iterdir()), *site, "--crs", "32632", "--layers", 2, *outputs, "--json"
    ).out
    assert [each["lines"] for each in found["crossings"]] == [["A", "C"], ["B", "C"]] and found["crs"] == jobs.CRS
    assert found["cut"]["total_m3"] == pytest.approx(jobs.CUT_VOLUME, rel=1e-3)
    assert found["cut"]["rock_range_m3"][0] < jobs.ROCK_VOLUME < found["cut"]["rock_range_m3"][1]
    band = ["depth_m", "depth_low_m", "depth_high_m"]
    assert list(rows(tmp_path / "surface.csv")[0])[:5] == ["easting_m", "northing_m", *band]
    assert list(rows(tmp_path / "stations.csv")[0])[:8] == [
        "line",
        "x_m",
        "easting_m",
        "northing_m",
        "ground_elevation_m",
        *band,
    ]
    again = run("job", tmp_path / "job.mintrop", "--untied", "B", "--units", "ft", "-o", tmp_path / "map.png")
    assert (
        "It rests on 2 lines and 1 borehole" in again.out
        and "ft³" in again.out
        and "B: taken out of the tie" in again.err
    )
    assert "has no line D" in run("job", tmp_path / "job.mintrop", "--untied", "D", status=1).err


def test_a_map_without_coordinates_is_refused_before_any_work(run, job_folder, tmp_path):
    assert "--coordinates" in run("job", job_folder / "lines/A.csv", "-o", tmp_path / "map.png", status=1).err


def test_an_ags_file_becomes_a_table_that_a_job_reads(run, job_folder, tmp_path):
    place = ",".join(f'"{each[0]}"' for each in jobs.placed([30 + 10j]).values())
    (tmp_path / "site.ags").write_text(
        f'"GROUP","LOCA"\n"HEADING","LOCA_ID","LOCA_NATE","LOCA_NATN"\n"DATA","=B1",{place}\n'
        '"GROUP","GEOL"\n"HEADING","LOCA_ID","GEOL_TOP","GEOL_BASE","GEOL_DESC"\n'
        '"DATA","=B1","0","5.1","CLAY"\n"DATA","=B1","5.1","8","SANDSTONE"\n'
    )
    run("convert", tmp_path / "site.ags", "-o", tmp_path / "holes.csv")
    assert [(row["top_m"], row["is_rock_head"]) for row in rows(tmp_path / "holes.csv")] == [
        ("0", ""),
        ("5.1", "guess"),
    ]
    command = "job", job_folder / "lines/A.csv", "--coordinates", job_folder / "coordinates.csv", "--boreholes"
    assert "they calibrate nothing: =B1." in run(*command, tmp_path / "holes.csv").err
    accepted = run(*command, tmp_path / "site.ags", "--accept-rock-head")
    assert "1 line and 1 borehole" in accepted.out and "names no grid" in accepted.err


def test_a_job_does_not_write_over_its_own_files(run, tmp_path):
    folder = jobs.write_job(tmp_path / "job")
    before = (folder / "boreholes.csv").read_bytes()
    assert "is an input" in run("job", folder, "-o", folder / "boreholes.csv", status=1).err
    assert "new folder" in run("job", folder, "--layers", 2, "--handover", folder, status=1).err
    assert (folder / "boreholes.csv").read_bytes() == before
