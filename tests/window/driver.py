"""Runs inside Blender: steps a script's generator from a timer, and reads the X screen."""

import faulthandler
import importlib
import json
import os
import struct
import sys
import threading
import time
import traceback
from pathlib import Path

import bpy
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d
from support.extension import PACKAGE

SCRIPT, FOLDER, SEED = sys.argv[-3], Path(sys.argv[-2]), int(sys.argv[-1])
PATIENCE = 60  # seconds for a step, besides the time that the compiler takes
HANG = 120  # seconds without a turn of Blender's event loop


def gonio(module):
    return importlib.import_module(f"{PACKAGE}.{module}")


def screen():
    """RGB bytes, bottom row first, from the XWD file that Xvfb draws into."""
    data = (FOLDER / "Xvfb_screen0").read_bytes()
    header = struct.unpack_from(">25I", data)
    width, height, colors = header[4], header[5], header[19]
    return np.frombuffer(data, np.uint8, width * height * 4, header[0] + 12 * colors).reshape(height, width, 4)[
        ::-1, :, 2::-1
    ]


def save_screen(name):
    pixels = screen()
    block = bpy.data.images.new(name, pixels.shape[1], pixels.shape[0])
    block.pixels.foreach_set(np.dstack([pixels / 255, np.ones(pixels.shape[:2])]).astype(np.float32).ravel())
    block.filepath_raw, block.file_format = str(FOLDER / f"{name}.png"), "PNG"
    block.save()
    bpy.data.images.remove(block)


def window():
    return bpy.context.window_manager.windows[0]


def areas(kind):
    return [area for area in window().screen.areas if area.type == kind]


def main_region(area):
    return next(region for region in area.regions if region.type == "WINDOW")


def view(index=0):
    return areas("VIEW_3D")[index].spaces.active


def inside(area=None):
    area = area or areas("VIEW_3D")[0]
    return bpy.context.temp_override(window=window(), area=area, region=main_region(area))


def patch_at(point, index=0, reach=2):
    """The screen's pixels around a point of the world."""
    region = main_region(areas("VIEW_3D")[index])
    x, y = location_3d_to_region_2d(region, view(index).region_3d, point)
    assert 0 <= x < region.width and 0 <= y < region.height, f"{point} is out of view"
    x, y = int(x) + region.x, int(y) + region.y
    return screen()[y - reach : y + reach + 1, x - reach : x + reach + 1].astype(int)


def displayed(linear):
    """What the Standard view transform makes of a colour."""
    linear = np.clip(linear, 0, 1)
    return 255 * np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)


def until(label, condition, detail=lambda: "", patience=PATIENCE):
    began = last_compiling = time.monotonic()
    yield
    while not condition():
        assert not any(viewport.refiner.error for viewport in viewports()), f"{label}: the viewport failed"
        now = time.monotonic()
        workers = sys.modules.get(f"{PACKAGE}.engine.core.workers")
        last_compiling = now if workers and workers.pending() else last_compiling
        assert now - last_compiling < patience, f"{label}: never happened {detail()}"
        yield 0.05
    if label:
        print(f"ok {time.monotonic() - began:6.2f} s  {label}", flush=True)


def press(key):
    request, partial = FOLDER / "xdotool.json", FOLDER / "xdotool.partial"
    display = {name: os.environ[name] for name in ("DISPLAY", "XAUTHORITY")}
    partial.write_text(json.dumps([["mousemove", "200", "200", "sleep", "0.2", "key", key], display]))
    partial.replace(request)
    yield from until("", lambda: not request.exists())


def viewports():
    return gonio("addon.render.lifetime").viewports


def settled(patience=PATIENCE):
    yield 0.1
    yield from until(
        "", lambda: viewports() and all(viewport.refiner.idle for viewport in viewports()), patience=patience
    )
    yield 0.1


def gonio_threads():
    return [thread.name for thread in threading.enumerate() if thread.name.startswith("gonio")]


def start():
    faulthandler.enable()
    bpy.context.preferences.view.show_splash = False
    bpy.context.preferences.view.smooth_view = 0
    bpy.context.preferences.system.viewport_aa = "OFF"
    bpy.context.preferences.view.render_display_type = "NONE"
    bpy.context.preferences.view.use_save_prompt = False
    steps = importlib.import_module(SCRIPT).run()

    def step():
        faulthandler.dump_traceback_later(HANG, exit=True)
        try:
            with inside() if areas("VIEW_3D") else bpy.context.temp_override(window=window()):
                wait = next(steps)
            if callable(wait):  # what replaces the window must run outside its context
                wait = wait() and None
        except StopIteration:
            (FOLDER / "passed").touch()
            with inside():
                bpy.ops.wm.quit_blender()
            return None
        except BaseException:
            traceback.print_exc()
            save_screen("failure")
            os._exit(1)
        return wait or 0.01

    bpy.app.timers.register(step, first_interval=1, persistent=True)
