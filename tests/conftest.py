import os
from pathlib import Path

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data():
    """Other people's field data, kept beside the repository and never in it."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the field data in ../shared/data are absent")
    return SHARED_DATA
