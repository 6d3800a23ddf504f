// Empties two queues: no groups in x, one in y and z, and no length.

@group(0) @binding(auto) var<storage, read_write> filled: vec4u;
@group(0) @binding(auto) var<storage, read_write> also_filled: vec4u;

@compute @workgroup_size(1)
fn clear_one() {
    filled = vec4u(0u, 1u, 1u, 0u);
}

@compute @workgroup_size(1)
fn clear_both() {
    filled = vec4u(0u, 1u, 1u, 0u);
    also_filled = filled;
}
