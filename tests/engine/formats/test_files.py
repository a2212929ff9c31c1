"""Bad files give an error that names the file and the cause; whatever is accepted renders finite values."""

import io
import os

import numpy as np
import pytest
from support.measurements import acquisition, container

from gonio.engine.bsdfs.measured import measured
from gonio.engine.formats import files, merl
from gonio.engine.lab.bsdf import BSDF
from gonio.engine.lab.directions import direction, even_numbers


def saved(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def changed(**fields):
    return container({name: array for name, array in (acquisition() | fields).items() if array is not None})


BAD = {
    "empty": b"",
    "not an RGL": b"\x89PNG and so on",
    "within its header": changed()[:40],
    "reaches past its end": changed()[:-100],
    "no field 'vndf'": changed(vndf=None),
    "'rgb' has the shape": changed(rgb=np.ones((1, 3, 3, 5, 5))),
    "'ndf' has the shape": changed(ndf=np.ones((1, 5))),
    "not a rising list": changed(theta_i=np.zeros(4)),
    "not finite": changed(sigma=np.full((2, 2), np.nan)),
    "spans neither": container(acquisition(0.1)),
    "cut off.*34,992,012": merl.HEADER + bytes(1000),
    "too long": saved(np.ones((1, 2, 2, 2, 3))) + b"more",
    "not a table of floats": saved(np.array([{}])),
    "table is empty": saved(np.ones((1, 0, 2, 2, 3))),
}


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_file_is_named_with_its_fault(tmp_path, cause):
    (tmp_path / "bäd file").write_bytes(BAD[cause])
    with pytest.raises(ValueError, match=f"bäd file: .*{cause}"):
        measured(tmp_path / "bäd file")


def test_missing_and_oversized_files_and_folders(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "LARGEST_FILE", 100)
    (tmp_path / "huge").write_bytes(changed())
    for name, cause in (("gone", "no such file"), ("", "not a file"), ("huge", "too large")):
        with pytest.raises(ValueError, match=f"{name}: .*{cause}"):
            measured(tmp_path / name)


@pytest.mark.parametrize(
    "content",
    [container(acquisition()), container(acquisition(np.pi, (400, 700))), saved(np.ones((1, 3, 2, 4, 3), "f4"))],
    ids=["rgb", "spectral", "table"],
)
def test_fuzzed_files(tmp_path, content):
    random, path, accepted = np.random.default_rng(11), tmp_path / "fuzzed", 0
    for attempt in range(150):
        damaged = np.frombuffer(content, np.uint8).copy()
        reach = random.choice([130, 400, len(damaged)])
        damaged[random.integers(0, reach, random.integers(1, 4))] = random.choice([0, 1, 49, 127, 255])
        path.write_bytes(damaged[: random.integers(len(damaged))] if attempt % 10 == 0 else damaged)
        os.utime(path, (attempt, attempt))
        try:
            shader = measured(path)
        except files.MeasurementError as error:
            assert "fuzzed: it" in str(error)
            continue
        accepted += 1
        weights = BSDF(shader).sample(direction([[0], [1], [1.5707]], attempt), even_numbers(32)).weight
        assert np.isfinite(weights).all() and (weights >= 0).all()
    assert 10 < accepted < 140


def test_fuzzed_merl_files():
    random = np.random.default_rng(2)
    for value in (np.nan, np.inf, -np.inf, 1e300):
        body = np.zeros(3 * 1_458_000)
        body[random.integers(len(body))] = value
        with pytest.raises(ValueError, match="not finite"):
            merl.read_merl(merl.HEADER + body.tobytes())
    for length in random.integers(0, 100_000, 20):
        with pytest.raises(ValueError, match="cut off"):
            merl.read_merl(merl.HEADER + random.bytes(length))
