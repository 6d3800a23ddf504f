// Chooses one of the points that stand for the emissive surfaces. They have about equal power and lie in order along a
// curve, so each quarter of any run of them is a cluster. A path goes down that tree toward the clusters that are
// likely to light it (Conty and Kulla 2018).
#include "path_tracing/path.wgsl"
#include CLUSTER_STRUCT
#include EMISSIVE_POINT_STRUCT

@group(0) @binding(auto) var<texels> emissive_points: array<EmissivePoint>;
// Level by level, without the root.
@group(0) @binding(auto) var<table> clusters: array<Cluster>;

// `l` is toward it.
fn emitting_cosine(point: EmissivePoint, l: vec3f) -> f32 {
    let cosine = -dot(unpack_direction(point.normal), l);
    return select(max(cosine, 0.0), abs(cosine), point.pdf < 0.0);
}

fn cluster_importance(number: u32, position: vec3f, n: vec3f) -> f32 {
    let cluster = clusters_at(number);
    let way = cluster.centre - position;
    let squared = max(dot(way, way), cluster.radius * cluster.radius) + 1e-30;
    return saturate((dot(n, way) + cluster.radius) * inverseSqrt(squared)) / squared;
}

// Its radiance is over its probability.
fn choose_emissive_point(position: vec3f, n: vec3f, first_u: f32) -> EmissivePoint {
    var u = first_u;
    var node = 0u;
    var probability = 1.0;
    var run = vec2u(0u, wave.emissive_points);
    loop {
        let first = 4u * node;
        let amounts = vec4f(cluster_importance(first, position, n), cluster_importance(first + 1u, position, n),
            cluster_importance(first + 2u, position, n), cluster_importance(first + 3u, position, n));
        let choice = choose_among(amounts / max(dot(amounts, vec4f(1.0)), 1e-37), u);
        u = choice.within;
        probability *= choice.probability;
        node = first + choice.number + 1u;
        run = vec2u(run.x + choice.number * (run.y / 4u), run.y / 4u);
        if run.y <= wave.emissive_run { break; }
    }
    var point = emissive_points_at(run.x + min(u32(u * f32(run.y)), run.y - 1u));
    point.radiance *= select(0.0, f32(run.y) / probability, probability > 0.0);
    return point;
}
