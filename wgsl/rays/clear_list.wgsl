// Empties a list of rays: no groups in x, one in y and z, and no length.

@group(0) @binding(auto) var<storage, read_write> list: vec4u;

@compute @workgroup_size(1)
fn clear() {
    list = vec4u(0u, 1u, 1u, 0u);
}
