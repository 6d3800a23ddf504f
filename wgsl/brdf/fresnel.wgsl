// Fresnel reflectance at the angle whose cosine is given.

// Schlick 1994.
fn fresnel_schlick(f0: vec3f, cosine: f32) -> vec3f {
    let x = 1.0 - cosine;
    let x2 = x * x;
    return f0 + (1.0 - f0) * (x2 * x2 * x);
}

// Unpolarised light on the complex index n + ik (Born and Wolf, Principles of Optics).
fn fresnel_exact(n: vec3f, k: vec3f, cosine: f32) -> vec3f {
    let cos2 = cosine * cosine;
    let sin2 = 1.0 - cos2;
    // η cos θt = √(η² − sin²θ) = a + ib
    let real = (n * n - k * k - 1.0) + cos2;
    let size = sqrt(real * real + 4.0 * n * n * k * k);
    let a = sqrt(max(0.5 * (size + real), vec3f(0.0)));
    let b2 = max(0.5 * (size - real), vec3f(0.0));
    let rs2 = ((a - cosine) * (a - cosine) + b2) / ((a + cosine) * (a + cosine) + b2);
    let minus = a * cosine - sin2;
    let plus = a * cosine + sin2;
    let rp2 = rs2 * (minus * minus + b2 * cos2) / max(plus * plus + b2 * cos2, vec3f(1e-30));
    return 0.5 * (rs2 + rp2);
}
