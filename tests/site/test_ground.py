import numpy as np
import pytest

from earths import flat_model
from mintrop.formats.tables.site import read_boreholes, read_classes, standard_classes
from mintrop.layered.model.gradient import Gradient
from mintrop.site.classes import class_areas
from mintrop.site.moduli import moduli
from mintrop.site.velocities import layered_sampler
from mintrop.survey.boreholes import depth_error
from mintrop.survey.errors import MintropError
from mintrop.survey.speeds import mean_to_depth
from mintrop.survey.topography import Topography


def test_the_moduli_of_a_poisson_solid_and_none_for_an_impossible_ratio():
    found = moduli(np.array([1000 * np.sqrt(3), 1300]), np.array([1000.0, 1000.0]), np.array([2000.0]))
    assert [each[0] for each in found] == pytest.approx([np.sqrt(3), 0.25, 2e9, 5e9, 2e9 * 5 / 3])
    assert np.isnan([each[1] for each in found]).all()


def test_vs30_is_the_mean_by_time():
    assert mean_to_depth(np.repeat([[200.0], [800.0]], [10, 20], axis=0)) == pytest.approx(400)


def test_areas_of_classes_in_a_gradient():
    table, x = standard_classes("rippability"), np.arange(0.5, 100)
    assert table.lowest == (0, 1200, 1500, 1850, 2150) and "Bell" in table.source
    areas = class_areas(table, lambda x, z: np.where(z > -18, 500 - 100 * z, np.nan), x, 0 * x, -20)
    assert areas == pytest.approx([700, 300, 350, 300, 150, 200], abs=3)


def test_helfrichs_classes():
    table = standard_classes("jointing")
    assert [table.name_of(v).rpartition("RQD ")[2] for v in (2999, 3200, 3700, 4200, 4600)] == [
        "very bad)",
        "bad)",
        "moderate)",
        "good)",
        "very good)",
    ]


def test_boreholes_in_feet_and_in_elevations(tmp_path):
    (path := tmp_path / "logs.csv").write_text("name,x_ft,top_ft,layer,hold\nA,100,10,2,yes\n")
    holes = read_boreholes(path).value
    assert (holes.x[0], holes.top[0], holes.held[0]) == pytest.approx((30.48, 3.048, True))
    path.write_text("name,x_m,top_elevation_m,base_elevation_m\nA,5,98,95\n")
    read = read_boreholes(path, Topography([0.0, 10.0], [100.0, 102.0]))
    assert (read.value.top[0], read.value.base[0]) == (3, 6) and "made depths" in str(read.notes[0])


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,5,-3,,", "line 2: .* above the ground"),
        ("A,5,0,,\nA,9,2,,", "line 3: .* another position"),
        ("A,5,3,,yes", "line 2: .* only a refractor"),
        ("A,5,3,2,maybe", "line 2: .* neither yes nor no"),
    ],
)
def test_a_wrong_stratum_is_named(tmp_path, rows, cause):
    (path := tmp_path / "logs.csv").write_text(f"borehole,x_m,top_m,layer,hold\n{rows}\n")
    with pytest.raises(MintropError, match=f"logs.csv, {cause}"):
        read_boreholes(path)


def test_classes_out_of_order_are_refused(tmp_path):
    (path := tmp_path / "own.csv").write_text("class,from_m_s\nSoft,0\nHard,900\nHarder,800\n")
    with pytest.raises(MintropError, match=r"own\.csv: .* must rise"):
        read_classes(path)


def test_classes_and_velocities_follow_a_layers_gradient():
    model = flat_model([500, 3000], [18]).with_layer(0, gradient=Gradient(1, 5))
    sample, x = layered_sampler(model, 30), np.arange(0.5, 100)
    areas = class_areas(standard_classes("rippability"), sample, x, 0 * x, -20)
    assert areas == pytest.approx([700, 300, 350, 300, 350, 0], abs=3)


def test_a_borehole_has_its_stated_error_or_a_usual_one(tmp_path):
    (path := tmp_path / "logs.csv").write_text("name,x_m,top_m,error_m\nA,10,4,0.5\nB,20,4,\nC,30,20,\n")
    holes = read_boreholes(path).value
    assert depth_error(holes.top, holes.error) == pytest.approx([0.5, 0.1, 0.3])
