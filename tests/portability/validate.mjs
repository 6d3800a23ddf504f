// Has Dawn make every recorded shader and pipeline, on a device with default limits and no features.
// Usage: node validate.mjs FOLDER_WITH_NODE_MODULES RECORDS
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

const [modules, records] = process.argv.slice(2);
const { create } = await import(pathToFileURL(createRequire(resolve(modules, "index.js")).resolve("webgpu")));
const gpu = create(["backend=null"]);
const device = await (await gpu.requestAdapter()).requestDevice();

const camelCase = (name) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());

function made(value) {
    if (Array.isArray(value)) return value.map(made);
    if (value === null || typeof value !== "object") return value ?? undefined;
    if (value.create) return device[camelCase(`create_${value.create}`)](made(value.options));
    return Object.fromEntries(Object.entries(value).map(([key, member]) => [camelCase(key), made(member)]));
}

async function errorOf(record) {
    device.pushErrorScope("validation");
    made(record);
    return (await device.popErrorScope())?.message;
}

// naga accepts this, so its refusal shows that the check can fail.
const invalid = "fn f(a: u32) -> u32 { return a << 1u | a; }";
if (!(await errorOf({ create: "shader_module", options: { code: invalid } }))) throw new Error("Dawn validates nothing");

const files = readdirSync(records);
let failed = 0;
for (const file of files) {
    const record = JSON.parse(readFileSync(resolve(records, file), "utf8"));
    const error = await errorOf(record);
    if (error && ++failed <= 10) console.log(`${record.options.label} (${file}): ${error}`);
}
console.log(`Dawn: ${files.length - failed} passed, ${failed} failed`);
process.exit(failed || !files.length ? 1 : 0);
