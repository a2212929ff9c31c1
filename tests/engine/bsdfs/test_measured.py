"""Measured materials against Mitsuba and against the formulas that their tables were made from."""

import csv
import os
from math import pi
from pathlib import Path

import numpy as np
import pytest
from support import declared
from support.measurements import acquisition, container, tabulate

from gonio.engine.bsdfs.measured import measured
from gonio.engine.formats import merl
from gonio.engine.lab.bsdf import BSDF
from gonio.engine.lab.directions import direction

REAL_FILES = Path(os.environ.get("GONIO_MEASURED_FILES", "no such folder"))
RANDOM = np.random.default_rng(3)
LS, VS = direction(RANDOM.uniform(0.02, 1.4, (2, 200)), RANDOM.uniform(0, 7, (2, 200)))
WAVELENGTHS = (380, 450, 500, 590, 700, 800)


def written(folder, fields):
    (folder / "made.bsdf").write_bytes(container(fields))
    return folder / "made.bsdf"


def in_mitsuba(path, variant="scalar_rgb", wavelengths=None):
    mitsuba = pytest.importorskip("mitsuba")
    mitsuba.set_variant("scalar_rgb")
    with mitsuba.variant_context(variant):
        bsdf, point = mitsuba.load_dict({"type": "measured", "filename": str(path)}), mitsuba.SurfaceInteraction3f()
        if wavelengths:
            point.wavelengths = wavelengths
        values = []
        for l, v in zip(LS, VS, strict=True):
            point.wi = v
            values.append(np.array(bsdf.eval(mitsuba.BSDFContext(), point, l)) / l[2])
    return np.array(values)


def assert_well_sampled(bsdf, v):
    samples = bsdf.sample(v, np.random.default_rng(1).random((60_000, 3)))
    f, density = bsdf.evaluate_with_pdf(declared.SPHERE, v)
    assert declared.chi_square(samples, density) > 1e-4
    reflected = np.tensordot(abs(declared.SPHERE[..., 2]) * declared.AREAS, f, 2)
    assert samples.weight.mean(0) == pytest.approx(reflected, 0.02)
    return samples.weight.std(0) / reflected


@pytest.mark.parametrize("span", [0, pi / 2, pi, 2 * pi])
def test_rgl_files_agree_with_mitsuba_and_are_sampled_by_their_density(tmp_path, span):
    path = written(tmp_path, acquisition(span))
    bsdf = BSDF(measured(path))
    assert_well_sampled(bsdf, direction(0.8, 1.0))
    np.testing.assert_allclose(bsdf.evaluate(LS, VS), in_mitsuba(path), 1e-3)


def test_spectra_are_read_at_the_paths_wavelengths(tmp_path):
    path, lanes = written(tmp_path, acquisition(pi, WAVELENGTHS)), [410.0, 555.0, 690.0, 500.0]
    bsdf = BSDF(measured(path))
    bsdf.context.set(spectral=True, wavelengths=lanes)
    np.testing.assert_allclose(bsdf.evaluate(LS, VS), in_mitsuba(path, "scalar_spectral", lanes)[:, :3], 1e-3)


def test_spectra_become_rgb(tmp_path):
    def color(spectrum):
        fields = acquisition(0, WAVELENGTHS) | {"jacobian": np.zeros(1, np.uint8)}
        fields["spectra"][:] = np.reshape(spectrum, (-1, 1, 1))
        folder = tmp_path / str(spectrum[0])
        folder.mkdir()
        return BSDF(measured(written(folder, fields))).evaluate((0, 0, 1), VS[0])

    assert color([0.4] * 6) == pytest.approx([0.4] * 3, 1e-4)
    red, green, blue = color([0.1, 0.1, 0.1, 0.1, 0.9, 0.9])
    assert red > 0.3 > 0.12 > max(green, blue)


def shiny(l, v, across=0.2):
    h = (l + v) / np.linalg.norm(l + v, axis=-1, keepdims=True)
    lobe = np.exp(-((h[..., :1] / 0.2) ** 2) - (h[..., 1:2] / across) ** 2)
    return np.array([0.1, 0.05, 0.02]) * (1 + (l * v)[..., 2:]) + lobe * (2 - (l * h).sum(-1, keepdims=True))


def test_a_merl_file_is_laid_out_and_interpolated_as_published(tmp_path):
    table = tabulate(shiny, (1, *merl.SHAPE))
    planes = np.moveaxis(table[0] * 1500 / np.array([1, 1.15, 1.66]), -1, 0)  # as in MERL's BRDFRead.cpp
    (tmp_path / "made.binary").write_bytes(np.array([90, 90, 180], "<i4").tobytes() + planes.astype("<f8").tobytes())
    bsdf = BSDF(measured(tmp_path / "made.binary"))
    np.testing.assert_allclose(bsdf.evaluate(LS, VS), shiny(LS, VS), 0.01)  # the cells are a degree wide
    assert assert_well_sampled(bsdf, direction(0.9, 2.0)).max() < 0.6


def test_an_anisotropic_table(tmp_path):
    np.save(tmp_path / "made.npy", tabulate(lambda l, v: shiny(l, v, 0.35), (48, 48, 16, 16)))
    bsdf = BSDF(measured(tmp_path / "made.npy"))
    np.testing.assert_allclose(bsdf.evaluate(LS, VS), shiny(LS, VS, 0.35), 0.04)
    assert assert_well_sampled(bsdf, direction(0.9, 2.0)).max() < 0.6


def test_cells_without_data_do_not_darken_their_neighbours(tmp_path):
    np.save(tmp_path / "made.npy", tabulate(lambda l, v: np.full(3, 0.25), (1, 16, 16, 16)))
    np.testing.assert_allclose(BSDF(measured(tmp_path / "made.npy")).evaluate(direction(1.53, 1.0), VS), 0.25, 1e-5)


def test_a_file_is_read_again_only_when_it_has_changed(tmp_path):
    path = written(tmp_path, acquisition())
    first = measured(path).arguments[-1]
    assert measured(path).arguments[-1] is first
    assert measured(written(tmp_path, acquisition(pi))).arguments[-1] is not first


@pytest.mark.skipif(not REAL_FILES.is_dir(), reason="GONIO_MEASURED_FILES names no folder of real files")
def test_real_files_agree_with_mitsubas_values():
    with open(REAL_FILES / "mitsuba_reference.csv") as file:
        rows = [*csv.reader(file)][1:]
    for name in {row[0] for row in rows}:
        v, l, expected = np.split(np.array([row[1:] for row in rows if row[0] == name], float), 3, 1)
        bsdf = BSDF(measured(REAL_FILES / name))
        np.testing.assert_allclose(bsdf.evaluate(l, v) * l[:, 2:], expected.clip(0), 1e-3, 1e-7, err_msg=name)
