"""A thread that keeps rendering the latest scene it was given: coarse at once, then sharp, then denoised."""

import dataclasses
import threading
import time
from collections.abc import Callable
from math import ceil, floor, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...engine.core import native
from ...engine.denoise import Unavailable
from ...engine.scene import Scene, Settings
from ...engine.session import Session
from ..export.cancelling import Cancelled
from . import status
from .errors import explain

DRAFT_SECONDS = 0.025  # what the first picture of an edit may take
PATIENCE_SECONDS = 0.5  # for so long a first picture outlasts newer edits, so that a drag shows something
SETTLE_SECONDS = 0.04  # a drag's next edit comes within this time
POLL_SECONDS = 0.005
COARSEST = 16  # screen pixels along the side of a rendered one
DISPLAY_SHARE = 0.1  # of the time goes to showing unfinished pictures
DENOISE_GROWTH = 4  # each denoised picture has this many times the samples of the one before


class Picture(NamedTuple):
    pixels: NDArray[np.float32]
    place: tuple[float, float, float, float]  # x, y, width and height on the screen
    scene: Scene


def coarsened(settings: Settings, step: int) -> Settings:
    """The same view with pixels `step` times as wide."""
    width, height = ceil(settings.width / step), ceil(settings.height / step)
    region = settings.region
    if region:
        across, up = width / settings.width, height / settings.height
        left, bottom = floor(region[0] * across), floor(region[1] * up)
        right, top = ceil((region[0] + region[2]) * across), ceil((region[1] + region[3]) * up)
        region = left, bottom, min(right, width) - left, min(top, height) - bottom
    return dataclasses.replace(settings, width=width, height=height, region=region)


class Refiner:
    """Only its own thread touches the session, and no method waits for that thread but `join`."""

    def __init__(self, on_end: Callable[[], None] = lambda: None) -> None:
        self.picture: Picture | None = None
        self.status = ""
        self.warnings: list[str] = []
        self.error = ""
        self.compiling = False
        self._session = Session()
        self._wanted: tuple[Scene, int] | None = None
        self._finished: tuple[Scene, int] | None = None
        self._wake = threading.Event()
        self._closed = False
        self._pace = 1e-6  # seconds for one sample of one pixel
        self._no_denoiser = ""
        self._on_end = on_end
        self._thread = threading.Thread(target=self._run, name="gonio-viewport", daemon=True)
        self._thread.start()

    @property
    def idle(self) -> bool:
        return self._finished is self._wanted

    def show(self, scene: Scene, pixel_size: int = 1) -> None:
        self._wanted = scene, pixel_size
        self._wake.set()

    def close(self) -> None:
        self._closed = True
        self._wake.set()

    def join(self) -> None:
        self._thread.join()

    def _run(self) -> None:
        with self._session, native.while_compiling(self._wait_for_compiler):
            while self._wake.wait() and not self._closed:
                self._wake.clear()
                if self._closed:
                    break
                if (wanted := self._wanted) and wanted is not self._finished:
                    self._attempt(wanted)
        self.picture = self._wanted = self._finished = None
        self._on_end()

    def _attempt(self, wanted: tuple[Scene, int]) -> None:
        self.error = ""
        try:
            self._refine(*wanted)
        except Cancelled:
            return
        except Exception as error:
            self.picture, self.error = None, explain(error)
            self.status = f"Error: {self.error}"
        finally:
            self._session.stop()
            self.compiling = False
        self._finished = wanted

    def _wait_for_compiler(self, kernels_left: int) -> None:
        self.compiling, self.status = True, status.compiling(kernels_left)
        self._check()

    def _wait_for_solver(self, fraction: float) -> None:
        self.compiling, self.status = False, status.solving(fraction)
        self._check()

    def _check(self) -> None:
        if self._wake.is_set():
            raise Cancelled

    def _refine(self, scene: Scene, pixel_size: int) -> None:
        _, _, width, height = scene.settings.rendered_region
        step = min(ceil(sqrt(width * height * self._pace / DRAFT_SECONDS)), COARSEST)
        self._draft(scene, max(step, pixel_size), PATIENCE_SECONDS)
        self._wake.wait(SETTLE_SECONDS)
        if step >= 5 * pixel_size:
            self._check()
            self._draft(scene, round(sqrt(step * pixel_size)), 0)
        self._check()
        self._converge(scene, coarsened(scene.settings, pixel_size))

    def _start(self, scene: Scene, settings: Settings) -> None:
        self._session.update(dataclasses.replace(scene, settings=settings), self._wait_for_solver)
        self._session.start()
        self.compiling = False
        self._gather_warnings(scene)

    def _gather_warnings(self, scene: Scene) -> None:
        undenoised = self._no_denoiser and scene.settings.use_denoising
        self.warnings = [*self._session.warnings, *([self._no_denoiser] if undenoised else [])]

    def _draft(self, scene: Scene, step: int, patience: float) -> None:
        if not self.picture:
            self.status = "Building"
        settings = dataclasses.replace(coarsened(scene.settings, step), samples=1, use_denoising=False)
        self._start(scene, settings)
        began = time.monotonic()
        while not self._session.wait(POLL_SECONDS):
            if self._closed or time.monotonic() - began > patience:
                self._check()
        _, _, width, height = settings.rendered_region
        self._pace = (self._pace + (time.monotonic() - began) / (width * height)) / 2
        self._publish(scene, self._session.image())
        self.status = f"Sample 0/{scene.settings.samples}"

    def _converge(self, scene: Scene, settings: Settings) -> None:
        session = self._session
        denoises = settings.use_denoising and not self._no_denoiser
        self._start(scene, dataclasses.replace(settings, use_denoising=denoises))
        shown, denoised, next_display = 0, 0, 0.0
        while not session.wait(POLL_SECONDS):
            self._check()
            samples, began = session.progress.samples, time.monotonic()
            if samples == shown or began < next_display:
                continue
            shown, self.status = samples, f"Sample {samples}/{settings.samples}"
            if denoises and DENOISE_GROWTH * max(denoised, 1) <= samples <= settings.samples / 2:
                denoises = self._denoise(scene, "fast")
                denoised = samples if denoises else 0
            elif not denoised:
                self._publish(scene, session.image())
                next_display = began + (time.monotonic() - began) / DISPLAY_SHARE
        if not denoised:
            self._publish(scene, session.image())
        if denoises:
            self.status = "Denoising"
            self._denoise(scene, "balanced")
        self.status = "Done"

    def _denoise(self, scene: Scene, quality: str) -> bool:
        try:
            pixels = self._session.denoised(quality, self._wake.is_set)
        except Unavailable as reason:
            self._no_denoiser = status.not_denoised(reason)
            self._gather_warnings(scene)
            pixels = self._session.image()
        self._check()
        self._publish(scene, pixels)
        return not self._no_denoiser

    def _publish(self, scene: Scene, pixels: NDArray[np.float32]) -> None:
        rendered = self._session.settings
        across, up = scene.settings.width / rendered.width, scene.settings.height / rendered.height
        x, y, width, height = rendered.rendered_region
        self.picture = Picture(pixels, (x * across, y * up, width * across, height * up), scene)
