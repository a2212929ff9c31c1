"""Spreads a render over a Dask cluster, and writes what comes back. Import it only after `blender.start()`."""

import argparse
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from typing import Any

from distributed import Client, KilledWorker

from ...addon.render import job
from ...engine.shares import MergingSession
from .. import frames, output
from ..errors import CommandError
from ..progress import ProgressBar
from .orders import Delivery, Order, digest_of
from .task import fulfil

CONNECT_SECONDS = 20
POLL_SECONDS = 0.2


class Farm:
    def __init__(self, client: Any, arguments: argparse.Namespace) -> None:
        self.client, self.bar = client, ProgressBar(arguments.quiet)
        self.arguments = argparse.Namespace(**vars(arguments) | {"file": arguments.file.absolute(), "run": None})
        self.digest = digest_of(arguments.file)
        self.told: set[str] = set()

    def worker_count(self) -> int:
        while not (count := len(self.client.nthreads())):
            self.bar.show(0, "Waiting for a worker")
            time.sleep(5 * POLL_SECONDS)
        return count

    def deliveries(self, orders: list[Order], unit: str) -> Iterator[tuple[Order, Delivery]]:
        """As they come. Dask gives the order of a worker that dies to another."""
        self.worker_count()
        waiting = dict(zip(self.client.map(fulfil, orders, pure=False), orders, strict=True))
        while waiting:
            done = len(orders) - len(waiting)
            self.bar.show(done / len(orders), f"{unit} {done}/{len(orders)}")
            time.sleep(POLL_SECONDS)
            for future in [future for future in waiting if future.done()]:
                order = waiting.pop(future)
                try:
                    delivery = future.result()
                except KilledWorker:
                    raise CommandError(f"cannot render frame {order.frame}: it keeps killing its workers") from None
                if delivery.error:
                    raise CommandError(delivery.error)
                future.release()
                self.bar.clear()
                yield order, delivery

    def warn(self, delivery: Delivery) -> None:
        for warning in delivery.warnings:
            if warning not in self.told:
                self.told.add(warning)
                self.bar.warn(warning)

    def say(self, outcome: str) -> None:
        if not self.arguments.quiet:
            print(outcome, flush=True)

    def spread_frames(self, scene: Any, numbers: list[int], resume: bool) -> None:
        paths = {frame: output.frame_path(self.arguments.output, frame, True) for frame in numbers}
        for frame, path in [*paths.items()]:
            if resume and frames.is_finished(scene, path):
                self.say(f"Kept {paths.pop(frame)}, which is finished")
        orders = [Order(self.arguments, self.digest, frame) for frame in paths]
        for order, delivery in self.deliveries(orders, "Frame") if orders else ():
            self.warn(delivery)
            for image, path in zip(delivery.images, frames.view_paths(scene, paths[order.frame]), strict=True):
                output.write(image, path)
            self.say(f"Wrote {paths[order.frame]}")

    def split_frame(self, scene: Any, frame: int) -> None:
        """Blender then renders as usual from the merged film, so all that follows sampling is as on one machine."""
        count = self.worker_count()
        orders = [Order(self.arguments, self.digest, frame, (index, count)) for index in range(count)]
        deliveries = [delivery for _, delivery in self.deliveries(orders, "Share")]
        for delivery in deliveries:
            self.warn(delivery)
        pictures = zip(*(delivery.pieces for delivery in deliveries), strict=False)
        with job.sessions_from(lambda: MergingSession(pictures)):
            frames.render_frames(scene, [frame], self.arguments, known=self.told)


def spread(scene: Any, numbers: list[int], arguments: argparse.Namespace, resume: bool) -> None:
    frames.choose_format(scene, arguments.output, arguments.multilayer)
    try:
        client = Client(arguments.scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise CommandError(f"cannot reach the scheduler at {arguments.scheduler}: {error}") from None
    farm = Farm(client, arguments)
    try:
        if len(numbers) > 1:
            farm.spread_frames(scene, numbers, resume)
        else:
            farm.split_frame(scene, numbers[0])
    except (OSError, CancelledError) as error:
        raise CommandError(f"lost the cluster at {arguments.scheduler}: {error}") from None
    finally:
        farm.bar.clear()
        client.close()  # which cancels what is left
