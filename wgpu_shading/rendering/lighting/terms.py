"""Which term of the light a shader draws, for wgsl/lighting/terms.wgsl."""

import numpy as np

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ...outputs import TERMS


class _TermFeatures(Features):
    splits_terms: bool


ALL_TERMS = shader_inputs(_TermFeatures(False))


def term_inputs(recorder: Recorder, term: str) -> ShaderInputs:
    weights = np.eye(len(TERMS), dtype=np.float32)[TERMS.index(term)]
    return shader_inputs(_TermFeatures(True), term_weights=recorder.constant(weights))
