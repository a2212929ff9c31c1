"""Measures Gonio beside Cycles, in one run on an otherwise idle machine.

python tests/benchmarks/run.py                     everything
python tests/benchmarks/run.py speed [FILE ...]    one section; .blend files replace the built-in scenes
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from statistics import geometric_mean

sys.path.insert(0, str(Path(__file__).parents[1]))

import bpy
import numpy as np
from conftest import gonio
from scenes import SCENES, SIDE, open_scene
from support import pictures

from gonio.cli.blender import silence

SAMPLES = 32
SMALL_SIDE = SIDE // 2
ENGINES = ("CYCLES", "GONIO")


def seconds(work):
    with silence():
        began = time.perf_counter()
        work()
        return time.perf_counter() - began


def render_seconds(engine, samples, seed=0):
    """The whole render call: export, build and sampling."""
    pictures.configure(engine, samples, seed)
    return seconds(bpy.ops.render.render)


def variance(first, second):
    """Relative variance from two seeds, without the worst 0.1% of pixels, which would be the whole figure."""
    a, b = first[..., :3], second[..., :3]
    errors = np.sort(((a - b) ** 2 / 2 / (((a + b) / 2) ** 2 + 0.01)).mean(-1), axis=None)
    return errors[: int(len(errors) * 0.999)].mean()


def speed(files):
    """Time to equal noise: Cycles' seconds and variance over Gonio's, their product, and the ratio at one sample."""
    gains = []
    for name in files or SCENES:
        seconds(lambda name=name: open_scene(name))
        render_seconds("GONIO", 1)  # compiles
        start = [min(render_seconds(engine, 1) for _ in range(2)) for engine in ENGINES]
        times, noises = [], []
        for engine in ENGINES:
            runs = []
            for seed in (0, 1):
                with silence():
                    runs.append((render_seconds(engine, SAMPLES, seed), pictures.result()))
            times.append(min(run[0] for run in runs))
            noises.append(variance(*(run[1] for run in runs)))
        quicker, cleaner = times[0] / times[1], noises[0] / noises[1]
        gains.append(quicker * cleaner)
        figures = f"time {quicker:5.2f}  noise {cleaner:5.2f}  gain {gains[-1]:5.2f}  start {start[0] / start[1]:5.2f}"
        print(f"  {Path(name).stem:24} {figures}  (Cycles {times[0]:.1f} s, Gonio {times[1]:.1f} s)")
    print(f"  gain: geometric mean {geometric_mean(gains):.2f}, worst {min(gains):.2f}")


def child(*arguments, **environment):
    command = [sys.executable, __file__, "--child", *map(str, arguments)]
    result = subprocess.run(command, env={**os.environ, **environment}, stdout=subprocess.PIPE, text=True, check=True)
    return [float(word) for word in result.stdout.splitlines()[-1].split()]


def command_line(path, output):
    """In a child: runs `gonio render`, and gives the seconds that it spent finding and loading kernels."""
    from gonio.cli import run
    from gonio.engine.core import native

    spent = []

    def timed(function):
        def wrapper(*arguments):
            began = time.perf_counter()
            result = function(*arguments)
            spent.append(time.perf_counter() - began)
            return result

        return wrapper

    native.request = timed(native.request)
    assert run(["render", path, "-o", output, "--samples", "1", "--quiet"]) == 0
    return [sum(spent)]


def start_up(files):
    """`gonio render` at one sample, as a whole process."""
    with tempfile.TemporaryDirectory() as folder:
        path = files[0] if files else f"{folder}/simple.blend"
        if not files:
            seconds(lambda: (open_scene("box"), bpy.ops.wm.save_as_mainfile(filepath=path)))
        for cache in ("empty", "full"):
            began = time.perf_counter()
            (loading,) = child("command_line", path, f"{folder}/{cache}.png", GONIO_CACHE_DIR=f"{folder}/cache")
            print(
                f"  {cache} cache: {time.perf_counter() - began:.1f} s"
                + f", {loading:.2f} s of it loading kernels" * (cache == "full")
            )


def threads(files):
    """Two threads against one, and the share of the time in which Python code runs and may hold the GIL."""
    seconds(lambda: open_scene(files[0] if files else "box", side=SMALL_SIDE))
    render = bpy.context.scene.render
    render_seconds("GONIO", 1)
    render.threads_mode = "FIXED"
    for engine in ENGINES:
        times = []
        for render.threads in (1, 2):  # noqa: B020
            times.append(min(render_seconds(engine, 6 * SAMPLES) for _ in range(2)))
        print(f"  {engine.title():7} {times[0] / times[1]:.2f}")

    from gonio.engine import session

    in_kernel, compiled = [], session.compiled

    def timed(kernel):
        def call(*arguments):
            began = time.thread_time()
            result = compiled(kernel)(*arguments)
            in_kernel.append(time.thread_time() - began)
            return result

        return call

    session.compiled, began = timed, time.process_time()
    wall = render_seconds("GONIO", 16 * SAMPLES)
    session.compiled = compiled
    outside = time.process_time() - began - sum(in_kernel)
    print(f"  outside the render kernel, export and build included: {outside / wall:.2%}")


def resident():
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()


def footprint(engine, name, size, side):
    """In a child: the seconds of a render, its peak memory over the open scene's, and the bytes in Gonio's arrays."""
    import tracemalloc

    seconds(lambda: open_scene(name, 1, side=8))
    render_seconds(engine, 1)  # loads the code
    seconds(lambda: open_scene(name, int(size), side=int(side)))
    before, peak, held, finished = resident(), [0], [0], threading.Event()

    def watch():
        while not finished.wait(0.005):
            peak.append(resident())

    watcher = threading.Thread(target=watch)
    watcher.start()
    elapsed = render_seconds(engine, 4)
    finished.set()
    watcher.join()
    if engine == "GONIO":
        from gonio.engine.session import Session

        start = Session.start
        Session.start = lambda self: (held.append(tracemalloc.get_traced_memory()[0]), start(self))
        tracemalloc.start()
        bpy.context.scene.render.resolution_percentage = 1
        render_seconds(engine, 1)
    return elapsed, max(peak) - before, max(held)


def scaling(_):
    """Seconds and peak memory at one size and at ten times it, and what Gonio keeps of each item (Linux only)."""
    rows = {
        "triangles": ("heads", (2, SMALL_SIDE), (20, SMALL_SIDE), 18 * 62_976),
        "instances": ("crowd", (40_000, SMALL_SIDE), (400_000, SMALL_SIDE), 360_000),
        "lights": ("lamps", (400, SMALL_SIDE), (4000, SMALL_SIDE), 0),
        "pixels": ("lamps", (40, SMALL_SIDE), (40, round(SMALL_SIDE * 10**0.5)), 0),
    }
    for what, (name, small, large, added) in rows.items():
        for engine in ENGINES:
            (t0, m0, held0), (t1, m1, held1) = (child("footprint", engine, name, *size) for size in (small, large))
            line = f"  {what:10} {engine.title():7} {t0:5.1f} -> {t1:5.1f} s  {m0 / 2**20:5.0f} -> {m1 / 2**20:5.0f} MB"
            print(line + (f"  {(held1 - held0) / added:.0f} bytes each" if added and held1 else ""))


def animation(_):
    """A million unchanged triangles at one sample: the first frame's seconds, and each later one's."""
    seconds(lambda: open_scene("heads"))
    scene = bpy.context.scene
    scene.camera.keyframe_insert("location", frame=1)
    scene.camera.location.x += 1
    scene.camera.keyframe_insert("location", frame=5)
    with tempfile.TemporaryDirectory() as folder:
        scene.render.filepath = f"{folder}/"
        for engine in ENGINES:
            render_seconds(engine, 1)
            times = []
            for scene.frame_end in (1, 5):  # noqa: B020
                times.append(seconds(lambda: bpy.ops.render.render(animation=True)))
            print(f"  {engine.title():7} {times[0]:.2f} s, then {(times[1] - times[0]) / 4:.2f} s")


SECTIONS = {section.__name__: section for section in (speed, start_up, threads, scaling, animation)}


def main():
    if sys.argv[1:2] == ["--child"]:
        gonio.register()
        print("\n", *globals()[sys.argv[2]](*sys.argv[3:]))
        return
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("section", nargs="?", choices=SECTIONS)
    parser.add_argument("files", nargs="*")
    arguments = parser.parse_args()
    gonio.register()
    sys.stdout.reconfigure(line_buffering=True)
    print(f"Blender {bpy.app.version_string}, {os.cpu_count()} cores")
    for name in [arguments.section] if arguments.section else SECTIONS:
        print(f"{name}: {SECTIONS[name].__doc__}")
        SECTIONS[name](arguments.files)


if __name__ == "__main__":
    main()
    sys.stdout.flush()
    os._exit(0)  # bpy 4.5 can hang in a normal exit
