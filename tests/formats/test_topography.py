import numpy as np
import pytest

from formats.builders import saved
from mintrop.formats.reading import Reading
from mintrop.formats.tables.topography import read_topography
from mintrop.survey.errors import MintropError
from mintrop.survey.units import Units

MAP = ["500000 7000000 100", "499997 7000004 101", "499994 7000008 103"]


def rows(*first):
    return "\n".join(f"{value} {row}" for value, row in zip(first, MAP, strict=True))


@pytest.fixture
def read(tmp_path):
    return lambda text, **options: read_topography(saved(tmp_path / "ground.txt", text), Reading(**options))


@pytest.mark.parametrize(
    ("text", "mapped"),
    [
        ("0 100\n5 101\n10 103", False),
        ("10,103\n0,100\n5,101\n5,101", False),
        ("Height;Chainage\n100;0\n101;5\n103;10", False),
        ("x y\n0 100\n5 101\n10 103", False),
        ("Abstand Höhe\n0 100\n5 101\n10 103", False),
        ("0 0 100\n5 0 101\n10 0 103", False),
        ("1 0 100\n2 5 101\n3 10 103", False),
        ("G1 0 100\nG2 5 101\nG3 10 103", False),
        ("\n".join(MAP), True),
        ("\n".join(["x y z", *MAP]), True),
        (rows(0, 5, 10), True),
        (rows(101, 102, 103), True),
        ("point easting northing elevation\n" + rows(1, 7, 9), True),
    ],
)
def test_layouts(read, text, mapped):
    ground = read(text).value
    np.testing.assert_allclose([ground.x, ground.elevation], [[0, 5, 10], [100, 101, 103]], atol=1e-8)
    assert ground.mapped == mapped
    assert not mapped or ground.easting.tolist() == [500000, 499997, 499994]


def test_tape_distances_become_horizontal(read):
    assert read("10 0\n15 3\n28 -2", tape=True).value.x.tolist() == [10, 14, 26]
    with pytest.raises(MintropError, match=r"line 2: .* 6 m in 5 m of tape"):
        read("10 0\n15 6", tape=True)


def test_feet(read):
    assert read("0 100\n10 100", units=Units.FEET).value.x[1] == 3.048
    assert read("x_ft z_m\n0 100\n10 100").value.elevation[1] == 100


def test_swapped_columns_are_known_by_their_slopes_and_a_cliff_is_doubted(read):
    swapped = read("100 0\n101 5\n103 10")
    assert swapped.value.x.tolist() == [0, 5, 10] and "column 2 as distance" in str(swapped.notes[0])
    assert "steeper" in str(read("0 100\n5 101\n6 110\n10 111\n15 111").notes[0])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 100\n5 101\n5 102", "line 3: x = 5 m has another elevation on line 2"),
        ("0 100", "only one point"),
        ("5.64169 50.59786 243\n5.64171 50.59790 238", "longitude and latitude"),
        ("0 500000 7000000\n5 500003 7000004", "no elevation"),
        ("x depth\n0 1\n5 2", "not recognised"),
        ("1 2 3 4 5 6\n2 3 4 5 6 7", "not recognised"),
    ],
)
def test_faults(read, text, message):
    with pytest.raises(MintropError, match=message):
        read(text)
