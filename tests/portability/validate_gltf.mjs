// Prints the errors that Khronos's validator finds in each file. Arguments: the npm prefix, then the files.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";

const [prefix, ...files] = process.argv.slice(2);
const validator = createRequire(resolve(prefix, "index.js"))("gltf-validator");
const found = {};
for (const file of files) {
    const report = await validator.validateBytes(new Uint8Array(readFileSync(file)), { maxIssues: 0 });
    found[file] = report.issues.messages.filter((each) => each.severity === 0).slice(0, 5);
}
console.log(JSON.stringify(found));
