"""The public functions, as a notebook uses them."""

import inspect

import numpy as np
import obspy
import pytest
from matplotlib.figure import Figure

import mintrop
from earths import known_picks

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:obspy")


@pytest.fixture(scope="module")
def streams(demo_records):
    return mintrop.read_records(demo_records)


@pytest.fixture(scope="module")
def picks(demo_records):
    return mintrop.pick(demo_records)


def test_streams_have_time_zero_and_the_geometry_of_the_headers(streams, demo_records):
    raw = obspy.read(sorted(demo_records.iterdir())[3], "SEG2")[7]
    trace, header = streams[3][7], raw.stats.seg2
    assert trace.times("timestamp")[0] == pytest.approx(float(header.DELAY)) and float(header.DELAY) < 0
    assert trace.stats.mintrop.receiver_x == float(header.RECEIVER_LOCATION.split()[0])
    assert trace.stats.distance == abs(trace.stats.mintrop.receiver_x - float(header.SOURCE_LOCATION.split()[0]))
    assert np.corrcoef(trace.data, raw.data)[0, 1] == pytest.approx(1)


def test_streams_are_picked_like_their_files_and_keep_time_zero_when_trimmed(streams, picks):
    same = mintrop.pick(streams)
    assert same.time == pytest.approx(picks.time, abs=1e-6) and (same.file == picks.file).all()
    trimmed = mintrop.pick([stream.slice(obspy.UTCDateTime(-0.01)) for stream in streams])
    assert np.median(abs(trimmed.time - picks.time)) < 0.0003


def test_streams_without_geometry_or_time_zero_are_refused_with_the_remedy(streams, demo_records):
    raw = obspy.read(sorted(demo_records.iterdir())[0], "SEG2")
    with pytest.raises(mintrop.MintropError, match=r"Stream 1 has no geometry.*stats\.mintrop"):
        mintrop.pick(raw)
    late = streams[0].copy()
    late[2].stats.starttime = obspy.UTCDateTime(2020, 1, 1)
    with pytest.raises(mintrop.MintropError, match="Stream 2 has no time zero"):
        mintrop.pick([streams[1], late])
    with pytest.raises(mintrop.MintropError, match="several shots"):
        mintrop.pick(streams[0] + streams[1])


def test_a_geophone_that_is_twice_as_loud_has_four_times_the_product(streams, picks, demo_records):
    plain, louder = mintrop.amplitude_products(demo_records, picks), [stream.copy() for stream in streams]
    for stream in louder:
        stream[20].data *= 2
    found, here = mintrop.amplitude_products(louder, picks), plain.x == streams[0][20].stats.mintrop.receiver_x
    assert (found.product / plain.product)[here] == pytest.approx([4], rel=0.1) and found.layer == plain.layer


@pytest.mark.filterwarnings("ignore::mintrop.MintropWarning")
def test_a_tomogram_fits_its_picks_and_is_plotted_and_written(tmp_path):
    found = mintrop.tomogram(known_picks("gradient"), start="gradient", error=0.0005)
    assert found.misfit < 0.0006 and found.x.shape == found.elevation.shape == found.velocity.shape
    assert np.nanmean(found.velocity[0]) < 0.5 * np.nanmean(found.velocity[15]) and np.isnan(found.velocity[-1]).all()
    axes = Figure().add_subplot()
    assert found.plot(axes) is axes and axes.images and axes.get_ylabel() == "Elevation (m)"
    found.write(tmp_path / "grid.grd")
    assert (tmp_path / "grid.grd").read_text("utf-8").startswith("DSAA")


def test_a_section_is_plotted_on_new_axes():
    from matplotlib import pyplot as plt

    plt.switch_backend("agg")
    found = mintrop.section(known_picks("two_layers"), method="time-term")
    axes = found.plot()
    drawn = max((line for line in axes.lines if len(line.get_xdata()) > 2), key=lambda line: line.get_linewidth())
    real = np.isfinite(drawn.get_ydata())
    assert np.interp(found.x, drawn.get_xdata()[real], drawn.get_ydata()[real]) == pytest.approx(found.elevation[1])
    assert "Refractor" in [text.get_text() for text in axes.get_legend().get_texts()]
    plt.close(axes.figure)


def test_every_public_function_documents_each_parameter():
    things = [getattr(mintrop, name) for name in mintrop.__all__]
    methods = [getattr(kind, name) for kind in (mintrop.Section, mintrop.Tomogram) for name in ("plot", "write")]
    for function in (*filter(inspect.isfunction, things), *methods):
        lines = inspect.getdoc(function).splitlines()
        assert set(inspect.signature(function).parameters) - {"self"} <= set(lines), function
