"""Renders a scene progressively on threads of its own."""

import threading
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from . import adaptive, budget
from .core import bounds
from .core.aliases import Array
from .core.memory import Block, compiled
from .core.sampler import MOST_SAMPLES
from .denoise import Unavailable, denoise
from .exposure import Batch, expose
from .film import GUIDES, Film
from .scene import Scene, Settings
from .stage import Stage, method_of

BATCH_SECONDS = 1.0  # longer batches use the caches better; shorter ones show sooner
GROWTH = 4  # a batch has at most this many times the samples before it


@dataclass(frozen=True)
class Progress:
    samples: int = 0
    fraction: float = 0.0
    seconds_left: float | None = None


class Session:
    """`update`, `start`, then `wait` and `image`. The picture depends on neither threads nor timing."""

    def __init__(self) -> None:
        self.progress = Progress()
        self.settings = Settings()
        self.film: Film | None = None
        self._stage = Stage()
        self._tracers: list[Block] = []
        self._batch = Block(Batch)
        self._thread: threading.Thread | None = None
        self._error: BaseException | None = None

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def warnings(self) -> list[str]:
        return self._stage.warnings

    def update(self, scene: Scene, watch: Callable[[float], None] = lambda fraction: None) -> None:
        """Stops rendering, rebuilds the parts of the scene that are new, and clears the film.

        While radiosity is being solved, `watch` is told the fraction done, and may raise to give up.
        """
        self.stop()
        self._tracers = []
        settings = scene.settings
        if (
            settings.samples < 1
            or settings.sample_offset < 0
            or settings.sample_offset + settings.samples > MOST_SAMPLES
        ):
            raise ValueError(f"The number of samples must be from 1 to {MOST_SAMPLES:,}")
        scene = method_of(settings).suited(scene)
        settings = scene.settings
        budget.check(scene)
        film = Film(settings)
        tracers = self._stage.tracers(scene, film, watch)
        compiled(expose)
        if settings.use_adaptive_sampling and settings.samples > adaptive.first_check(settings):
            compiled(adaptive.mark_converged)
        self.settings, self.film, self._tracers, self.progress = settings, film, tracers, Progress()

    def start(self) -> None:
        if not self._tracers or self._thread:
            raise RuntimeError("A session needs an update before each start")
        self._batch = Block(Batch)
        self._thread = threading.Thread(target=self._run, name="gonio-render", daemon=True)
        self._thread.start()

    def wait(self, seconds: float | None = None) -> bool:
        """Whether rendering has ended. Raises what went wrong in it."""
        if thread := self._thread:
            thread.join(seconds)
            if thread.is_alive():
                return False
        error, self._error = self._error, None
        if error:
            raise error
        return True

    def stop(self) -> None:
        """Returns once no thread reads the scene. The image stays."""
        self._batch["cancelled"][0] = 1
        if thread := self._thread:
            thread.join()
            self._thread, self._tracers = None, []

    def close(self) -> None:
        self.stop()
        self.film, self._tracers, self._stage = None, [], Stage()

    def image(self, name: str = "Combined") -> Array:
        """A pass so far: (height, width, channels) floats, bottom row first."""
        if not (film := self.film):
            raise RuntimeError("The session has no scene")
        return film.image(name)

    def denoised(self, quality: str = "high", cancelled: Callable[[], bool] = lambda: False) -> Array:
        """The denoised picture so far; needs `use_denoising`. Raises `denoise.Unavailable`."""
        if method_of(self.settings).is_noiseless:
            return self.image()
        albedo, normal = map(self.image, GUIDES)
        return denoise(self.image(), albedo, normal, quality, self.settings.threads, cancelled)

    def _run(self) -> None:
        try:
            self._render()
        except BaseException as error:
            self._error = error

    def _render(self) -> None:
        settings, film, began = self.settings, self.film, time.perf_counter()
        assert film
        done, count = 0, 1
        check = adaptive.first_check(settings) if settings.use_adaptive_sampling else settings.samples
        while done < settings.samples:
            count, batch_began = min(count, check - done, settings.samples - done), time.perf_counter()
            self._expose(settings.sample_offset + done, count)
            if self._batch["cancelled"][0, 0]:
                return
            done += count
            if done == check < settings.samples:
                check += adaptive.CHECK_EVERY
                mark_converged = compiled(adaptive.mark_converged)
                if not mark_converged(film.block, settings.adaptive_threshold, np.empty_like(film.converged)):
                    break
            now = time.perf_counter()
            pace = max(now - batch_began, 1e-6) / count
            left, fraction = (settings.samples - done) * pace, done / settings.samples
            if settings.time_limit:
                left = min(left, settings.time_limit - (now - began))
                fraction = max(fraction, (now - began) / settings.time_limit)
                if left <= 0:
                    break
            self.progress = Progress(done, fraction, left)
            count = max(min(round(min(BATCH_SECONDS, left) / pace), done * GROWTH), 1)
        self.progress = Progress(done, 1.0, 0.0)

    def _expose(self, first: int, count: int) -> None:
        self._batch.set(next_tile=0, first_sample=first, sample_count=count)
        own, *others = self._tracers
        threads = [
            threading.Thread(target=compiled(expose), args=(tracer, self._batch), daemon=True) for tracer in others
        ]
        for thread in threads:
            thread.start()
        compiled(expose)(own, self._batch)
        for thread in threads:
            thread.join()
        bounds.raise_violation()


def render(scene: Scene) -> dict[str, Array]:
    """Every pass of a scene, by name. Where denoising is unavailable, it warns and gives the noisy picture."""
    with Session() as session:
        session.update(scene)
        session.start()
        session.wait()
        images = {name: session.image(name) for name in ("Combined", *scene.settings.passes)}
        for message in session.warnings:
            warnings.warn(message, stacklevel=2)
        if scene.settings.use_denoising:
            try:
                images["Combined"] = session.denoised()
            except Unavailable as reason:
                warnings.warn(f"The picture is not denoised: {reason}", stacklevel=2)
        return images
