"""Makes the lights and their shadows ready for the passes that shade."""

from ..packing.lights import LightSet, lights_version, pack_lights
from ..scene.lights import Light, studio_lights
from .environment import prepare_environments
from .job import Job
from .shadows import draw_shadows

_STUDIO = studio_lights()


def prepare_lighting(job: Job, scene_lights: list[Light]) -> LightSet:
    cache, view = job.scene.cache, job.view
    listed = scene_lights or _STUDIO
    version = lights_version(listed, view.world_from_camera)
    lights = cache.get("lights", lambda: LightSet(listed, view.world_from_camera), version)

    shadow_of = draw_shadows(job, lights.casting)
    packed_version = (lights, shadow_of, view.origin.tobytes())
    packed = cache.get("packed lights", lambda: pack_lights(lights, shadow_of, view.origin), packed_version)
    job.switches |= packed.switches
    job.uniforms |= packed.uniforms
    job.resources |= {name: job.recorder.upload(name, data) for name, data in packed.buffers.items()}
    prepare_environments(job, lights.environments)
    return lights
