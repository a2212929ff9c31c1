"""The plots show the numbers that closed forms give, and come out alike in every format."""

import csv
import io
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from gonio.engine.bsdfs import dielectric, lambert, phong
from gonio.engine.lab.bsdf import BSDF
from gonio.engine.lab.drawing import font
from gonio.engine.lab.drawing.marks import Drawing, Pen
from gonio.engine.lab.drawing.raster import rasterize
from gonio.engine.lab.plots import KINDS, plot


def table(bsdf, kind, **options):
    header, *rows = csv.reader(io.StringIO(plot(bsdf.named("x"), kind, **options).encode(".csv").decode()))
    return dict(zip(header, np.array(rows, float).T, strict=True))


def test_the_polar_slice_fixes_the_light():
    numbers = table(BSDF(phong.MODEL, diffuse=0.3, specular=0.5, exponent=20), "polar", incidence=60, cosine=True)
    angle = np.radians(numbers["angle from the normal (degrees)"])
    f = 0.3 / np.pi + 0.5 * np.maximum(np.cos(angle - np.pi / 3), 0) ** 20 / (np.pi * 0.5)
    np.testing.assert_allclose(numbers["x green"], f * np.maximum(np.cos(angle), 0), 2e-3, 1e-6)


def test_rough_glass_sends_its_peak_along_snells_angle():
    numbers = table(BSDF(dielectric.MODEL, roughness=0.15), "polar", incidence=50)
    peak = numbers["angle from the normal (degrees)"][numbers["x red"].argmax()]
    assert 180 - peak == pytest.approx(np.degrees(np.arcsin(np.sin(np.radians(50)) / 1.5)), abs=0.2)


def test_glass_has_brewsters_angle_and_its_albedo_is_fresnels_mean():
    curves, albedo = (table(BSDF(dielectric.MODEL), kind) for kind in ("fresnel", "albedo"))
    angles = curves["angle of incidence (degrees)"]
    assert angles[curves["x p red"].argmin()] == pytest.approx(np.degrees(np.arctan(1.5)), abs=0.2)
    assert curves["x s red"][0] == pytest.approx(0.04, 1e-4)
    mean = np.interp(albedo["angle of incidence (degrees)"], angles, curves["x mean red"])
    np.testing.assert_allclose([albedo["x reflected red"], albedo["x transmitted red"]], [mean, 1 - mean], atol=2e-3)


def test_lambert_in_the_pictures():
    matte = BSDF(lambert.MODEL, color=0.6)
    np.testing.assert_allclose(table(matte, "slice")["x red"], 0.6 / np.pi, 1e-5)
    ball = table(matte, "sphere", incidence=0)
    inside = np.hypot(ball["x"], ball["y"]) < 0.99
    np.testing.assert_allclose(ball["x red"][inside] ** 2, 0.36 * (1 - ball["x"] ** 2 - ball["y"] ** 2)[inside], 1e-3)
    furnace = table(matte, "furnace")
    radius = np.hypot(furnace["x"], furnace["y"])
    assert furnace["x red"][radius < 0.8].mean() == pytest.approx(0.6, 0.01)
    assert furnace["x red"][radius > 1].mean() == pytest.approx(1)


def test_the_lobe_of_lambert_times_the_cosine_is_a_ball_that_faces_outward():
    [(_, points, quads)] = plot(BSDF(lambert.MODEL, color=0.2 * np.pi), "lobe", cosine=True).meshes
    np.testing.assert_allclose(np.linalg.norm(points - (0, 0, 0.5), axis=1), 0.5, 1e-4)
    a, b, c, d = points[quads.T]
    assert (np.cross(c - a, d - b) * (a + c)).sum() / 12 == pytest.approx(np.pi / 6, 0.01)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "furnace"])
def test_overlays_are_saved_in_every_format(kind, tmp_path):
    made = plot([BSDF(dielectric.MODEL).named("<a> & é"), BSDF(dielectric.MODEL, roughness=0.4)], kind, log=True)
    for suffix in ("png", "svg", "csv"):
        made.save(tmp_path / f"plot.{suffix}", 150)
    np.testing.assert_allclose(np.asarray(Image.open(tmp_path / "plot.png")) / 255, made.pixels(150), atol=0.003)
    assert "<a> & é" in ElementTree.parse(tmp_path / "plot.svg").getroot().itertext()
    assert np.isfinite(np.loadtxt(tmp_path / "plot.csv", delimiter=",", skiprows=1, encoding="utf-8")).all()
    words = "".join(getattr(mark, "words", "") for mark in made.drawing.marks)
    assert set(words) - font.GLYPHS.keys() <= set(" &é")


@pytest.mark.parametrize("kind", ["polar", "albedo", "slice", "sphere", "lobe"])
def test_nothing_can_be_plotted(kind):
    assert np.isfinite(plot(BSDF(None), kind, log=True, incidence=0).pixels(100)).all()


def test_a_line_lays_down_ink_for_its_area():
    drawing = Drawing(100, 100)
    drawing.stroke(Pen("#000000", 2), [(10, 20), (90, 80)])
    ink = 1 - rasterize(drawing)[..., 0]
    assert ink.sum() == pytest.approx(200 + np.pi, 0.02) and ((ink > 0.1) & (ink < 0.9)).sum() > 100


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda matte: plot(matte, "pie"), "no plot"),
        (lambda matte: plot(matte, "fresnel"), "Lambert has no constant index"),
        (lambda matte: plot(matte, incidence=np.nan), "incidence"),
        (lambda matte: plot([matte] * 9), "1 to 8"),
        (lambda matte: plot(matte).save("plot.pdf"), "saved as"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake(BSDF(lambert.MODEL))
