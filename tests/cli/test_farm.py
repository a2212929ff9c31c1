"""Against a real scheduler and workers, all on loopback."""

import json
import socket
import subprocess
import sys
import threading
import time

import bpy
import numpy as np
import pytest
from support import commands, kit, pictures

from gonio import cli

psutil = pytest.importorskip("psutil")
distributed = pytest.importorskip("distributed")
farm_client = pytest.importorskip("gonio.cli.farm.client")

LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


def until(condition):
    deadline = time.monotonic() + 300
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


class Cluster:
    def __init__(self, folder):
        self.folder, self.workers, contact = folder, [], folder / "scheduler.json"
        self.scheduler = self.start("scheduler", "--port", 0, "--scheduler-file", contact)
        self.address = json.loads(until(lambda: contact.exists() and contact.read_text()))["address"]

    def start(self, role, *words):
        return commands.start("-m", f"distributed.cli.dask_{role}", *words, *LOOPBACK, output=subprocess.DEVNULL)

    def grow(self, count):
        words = self.address, "--nthreads", 1, "--no-nanny", "--local-directory", self.folder
        self.workers += [self.start("worker", *words) for _ in range(count - len(self.workers))]
        with distributed.Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=300)

    def renders(self):
        found = [(worker, child) for worker in self.workers for child in psutil.Process(worker.pid).children()]
        return [(worker, child) for worker, child in found if "gonio.cli.farm.process" in words_of(child)]

    def close(self):
        for process in (*self.workers, self.scheduler):
            process.kill()
            process.wait()


def words_of(process):
    try:
        return process.cmdline()
    except psutil.Error:
        return []


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        cluster.grow(2)
        yield cluster
    finally:
        cluster.close()


@pytest.fixture
def file(blender, tmp_path):
    kit.stage()
    cube = kit.add("cube", kit.diffuse((0.8, 0.3, 0.1)))
    for frame in (3, 1):
        cube.location.z = frame / 2
        cube.keyframe_insert("location", frame=frame)
    pictures.configure(samples=4, size=(50, 36))
    blender.frame_end = 3
    return tmp_path / "scene.blend"


def render(file, name, *words):
    if not file.exists():
        bpy.ops.wm.save_as_mainfile(filepath=str(file), copy=True)
    return cli.run([*map(str, ("render", file, "-o", file.parent / name, *words))])


def test_a_split_frame_is_one_machines_though_a_worker_dies(cluster, file, blender):
    blender.gonio.samples, blender.gonio.adaptive_threshold = 80, 0.03
    blender.gonio.use_adaptive_sampling = blender.gonio.use_denoising = True
    blender.gonio.adaptive_min_samples = 16
    blender.view_layers[0].use_pass_z = blender.view_layers[0].use_pass_diffuse_direct = True
    blender.view_layers.new("Second").material_override = kit.material(kit.diffuse(0.2))
    pictures.composite("Depth")
    assert render(file, "alone.exr", "--multilayer") == 0
    orphans = []

    def kill_a_busy_worker():
        worker, child = until(cluster.renders)[0]
        cluster.workers.remove(worker)
        worker.kill()
        worker.wait()
        orphans.append(child)

    (killer := threading.Thread(target=kill_a_busy_worker)).start()
    assert render(file, "farm.exr", "--multilayer", "--scheduler", cluster.address) == 0
    killer.join()
    until(lambda: not words_of(orphans[0]))
    alone, farm = (pictures.load_passes(file.parent / name) for name in ("alone.exr", "farm.exr"))
    assert {"Composite.Combined", "ViewLayer.Depth", "Second.Combined"} <= alone.keys() == farm.keys()
    assert alone["ViewLayer.Combined"].std() > 0.05
    for name, pixels in alone.items():
        np.testing.assert_array_equal(farm[name], pixels, name)


@pytest.mark.parametrize("mode", ["radiosity", "stereo", "border", "denoising data"])
def test_a_split_frame_in_other_modes(cluster, file, blender, mode):
    cluster.grow(2)
    blender.gonio.integrator, blender.gonio.patch_size = "RADIOSITY" if mode == "radiosity" else "PATH", 1
    blender.render.use_multiview = mode == "stereo"
    blender.render.use_border, blender.render.border_min_x = mode == "border", 0.3
    blender.gonio.use_denoising = blender.view_layers[0].cycles.denoising_store_passes = mode == "denoising data"
    assert render(file, "alone.exr", "--multilayer") == 0
    assert render(file, "farm.exr", "--multilayer", "--scheduler", cluster.address) == 0
    alone, farm = (sorted(file.parent.glob(f"{name}*.exr")) for name in ("alone", "farm"))
    assert len(alone) == len(farm) == (2 if mode == "stereo" else 1)
    for paths in zip(alone, farm, strict=True):
        expected, found = map(pictures.load_passes, paths)
        assert expected["ViewLayer.Combined"].std() > 0.05
        np.testing.assert_equal(found, expected)


def test_frames_are_spread_and_resumed_and_their_warnings_come_back(cluster, file, capfd):
    missing = bpy.data.images.new("missing", 1, 1)
    missing.source, missing.filepath = "FILE", "//lost.png"
    kit.add("cube", kit.diffuse(kit.N("TexImage", image=missing)), at=(2, 2, 0))
    (kept := file.parent / "farm2.png").write_bytes(b"finished")
    assert render(file, "farm#.png", "-a", "--scheduler", cluster.address) == 0
    assert capfd.readouterr().err.count("lost.png") == 1 and kept.read_bytes() == b"finished"
    assert render(file, "alone#.png", "-a") == 0
    farm, alone = ([pictures.load(file.parent / f"{name}{n}.png") for n in (1, 3)] for name in ("farm", "alone"))
    assert np.array_equal(farm, alone) and not np.array_equal(*farm)


def test_a_worker_with_another_file_stops_the_render(cluster, file, capfd, monkeypatch):
    monkeypatch.setattr(farm_client, "digest_of", lambda path: "of an earlier version")
    assert render(file, "out.png", "--scheduler", cluster.address) == 1
    assert f"{file} is not the file" in capfd.readouterr().err and not (file.parent / "out.png").exists()


def test_ctrl_c_stops_the_workers_renders(cluster, file, monkeypatch):
    def interrupt_once_busy(*_):
        if cluster.renders():
            raise KeyboardInterrupt

    until(lambda: not cluster.renders())
    monkeypatch.setattr(farm_client.ProgressBar, "show", interrupt_once_busy)
    assert render(file, "out.png", "--samples", 1 << 24, "--scheduler", cluster.address) == 130
    until(lambda: not cluster.renders())


def test_a_scheduler_that_is_not_there_is_named(file, capfd, monkeypatch):
    monkeypatch.setattr(farm_client, "CONNECT_SECONDS", 0.5)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert render(file, "out.png", "--scheduler", address) == 1
        assert f"cannot reach the scheduler at {address}" in capfd.readouterr().err

        monkeypatch.setitem(sys.modules, "distributed", None)
        assert render(file, "out.png", "--scheduler", address) == 1
        assert "needs Dask" in capfd.readouterr().err
        assert render(file, "out.png") == 0
