"""The last step of a frame that was not drawn straight into its target."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import wgpu

from ..gpu.pipelines import OVER, RenderState
from ..gpu.recorder import color_attachment
from .job import Job
from .opaque import Opaque


@contextmanager
def resolve_pass(
    job: Job,
    opaque: Opaque | None,
    shader: str = "passes/resolve.wgsl",
    switches: dict[str, Any] | None = None,
    resources: dict[str, Any] | None = None,
    *,
    first: bool = True,
    topology: str = "triangle-list",
) -> Iterator[wgpu.GPURenderPassEncoder]:
    """A pass into the target, set up for a shader that includes wgsl/transparency/composite.wgsl."""
    target = job.target
    views = [target.color, *target.extras]
    samples = target.color.texture.sample_count
    formats = tuple(view.texture.format for view in views)
    state = RenderState(formats, samples, blend=None if target.clear else OVER, topology=topology)
    own = {"OCCLUDERS": opaque is not None, "PER_SAMPLE": samples > 1, "LINEAR_OUTPUT": bool(target.extras)}
    bindings = job.resources | {"opaque_color": opaque and opaque.color} | (resources or {})
    # Where the background is all that an empty list can show, the clear draws it.
    plain = opaque is None and target.clear and not (target.extras or job.spills or job.switches.get("FOG"))
    own["BACKGROUND_CLEARED"] = plain
    background = target.clear_value(job.uniforms["background"]) if plain else (0, 0, 0, 0)
    clear = background if first and target.clear else None
    with job.recorder.render_pass("resolve", [color_attachment(view, clear) for view in views]) as commands:
        job.recorder.use(commands, shader, job.switches | own | (switches or {}), state, bindings)
        yield commands


def resolve(job: Job, opaque: Opaque | None) -> None:
    with resolve_pass(job, opaque) as commands:
        commands.draw(3)
