import os
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests share the cores already

import pytest

import jobs
from mintrop.demo import write_demo
from mintrop.formats.reading import Reading
from mintrop.project.edits.folders import load_job
from mintrop.project.edits.processing import process_lines, with_processed

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data():
    """Other people's field data, kept beside the repository and never in it."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the field data in ../shared/data are absent")
    return SHARED_DATA


@pytest.fixture(scope="session")
def demo_records(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo") / "Demo line"
    write_demo(folder)
    return folder


@pytest.fixture(scope="session")
def job_folder(tmp_path_factory):
    return jobs.write_job(tmp_path_factory.mktemp("job") / "Quarry")


@pytest.fixture(scope="session")
def small_job(job_folder):
    """The job of that folder, with every line refined."""
    project = load_job([job_folder], {}, jobs.CRS, Reading()).value
    return with_processed(project, process_lines(project)).value
