"""Dispersion curves from other programs."""

import pytest

from mintrop.formats.reading import Reading
from mintrop.formats.tables.surface_waves import read_curve
from mintrop.survey.errors import MintropError


def read(tmp_path, text):
    (path := tmp_path / "curve.txt").write_text(text, "utf-8")
    return read_curve(path, Reading()).value[0]


@pytest.mark.parametrize(
    "text",
    [
        "5 304.8\n20 152.4\n",
        "Period (s);Phase velocity (km/s)\n0,2;0,3048\n0,05;0,1524\n",
        "wavelength_m,velocity_m_s\n60.96,304.8\n7.62,152.4\n",
        "Velocity (ft/s)\tWavelength (ft)\n1000\t200\n500\t25\n",
        "Wavelength (ft),Phase velocity\n200,1000\n25,500\n",
        "Frequency,Group velocity,Phase velocity\n5,200,304.8\n20,140,152.4\n",
        "Frequency (Hz),Slowness (s/m)\n5,0.00328084\n20,0.00656168\n",
    ],
)
def test_a_curve_is_read_by_frequency_period_or_wavelength(tmp_path, text):
    curve = read(tmp_path, text)
    assert curve.frequency == pytest.approx([5, 20]) and curve.velocity == pytest.approx([304.8, 152.4])


def test_a_velocity_that_no_ground_has_is_refused_with_its_line(tmp_path):
    with pytest.raises(MintropError, match=r"(?i)line 2.*no phase velocity"):
        read(tmp_path, "5 300\n20 0.15\n")
