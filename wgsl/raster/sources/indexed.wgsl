// Triangles that share their vertices, which the pool's streams give as vertex buffers.

fn assembled(fetched: Fetched) -> Interpolants {
    return interpolants_of(fetched.vertex, fetched.placement);
}

// A smooth surface folds where it is curved and seen within about 24° of edge on.
fn beyond_fold(at: Interpolants) -> bool {
    let grazing = abs(dot(at.covered_normal, to_viewer(at.vertex.position))) < 0.4;
    return grazing && distance(at.covered_normal, at.vertex.normal) > 1e-4;
}

fn inside_outline(at: Interpolants) -> vec4<bool> { return vec4<bool>(true); }
