"""Renders the order in the folder that its command line names. It ends when its standard input is closed."""

import os
import pickle
import shutil
import sys
import threading
import traceback
from pathlib import Path
from typing import Any

from .. import blender, options
from ..errors import CommandError
from .orders import Delivery, Order, digest_of


def end_with_parent(folder: Path, parent: int) -> None:
    os.read(0, 1)
    if os.getppid() != parent:
        shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)


def mute_file_outputs(data: Any) -> None:
    """The compositor would write a share as if it were the picture."""
    for tree in (*data.node_groups, *(getattr(scene, "node_tree", None) for scene in data.scenes)):
        for node in tree.nodes if tree else ():
            if node.bl_idname == "CompositorNodeOutputFile":
                node.mute = True


def render(order: Order, folder: Path) -> Delivery:
    arguments, delivery = order.arguments, Delivery()
    blender.check_blend_file(arguments.file)
    if digest_of(arguments.file) != order.digest:
        raise CommandError(f"{arguments.file} is not the file that the render began with")
    scene = blender.open_file(arguments.file, arguments.scene, arguments.run_scripts)
    from ...addon.render import job, reports, status
    from ...engine.shares import Share, ShareSession
    from .. import frames

    if not arguments.run_scripts:
        blender.disable_freestyle_scripts()
    options.apply_render_options(scene, arguments)
    told: set[reports.Report] = set()
    status.listeners.append(lambda *_: delivery.warnings.extend(r.text for r in reports.publish(reports.latest, told)))
    path = folder / f"frame{arguments.output.suffix}"
    frames.choose_format(scene, path, arguments.multilayer)
    if order.share:
        share = Share(*order.share)
        mute_file_outputs(blender.start().data)
        with job.sessions_from(lambda: ShareSession(share, delivery.pieces)):
            frames.render_frame(scene, order.frame, path, arguments.file)
    else:
        frames.render_frame(scene, order.frame, path, arguments.file)
        delivery.images = [view.read_bytes() for view in frames.view_paths(scene, path)]
    return delivery


def main(folder: Path) -> None:
    threading.Thread(target=end_with_parent, args=(folder, os.getppid()), daemon=True).start()
    try:
        delivery = render(pickle.loads((folder / "order").read_bytes()), folder)
    except CommandError as error:
        delivery = Delivery(error=str(error))
    except Exception as error:
        delivery = Delivery(error="".join(traceback.format_exception(error)))
    (folder / "delivery").write_bytes(pickle.dumps(delivery))
    if "bpy" in sys.modules:
        blender.leave()
    os._exit(0)  # bpy 4.5 can hang for ever in a normal exit


if __name__ == "__main__":
    main(Path(sys.argv[1]))
