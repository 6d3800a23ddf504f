// Prints the vertices of a glTF file in the world, as three.js poses them, for each clip at each time.
// Usage: node pose.mjs FOLDER_WITH_NODE_MODULES MODEL TIME...
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const [modules, model, ...times] = process.argv.slice(2);
const load = (path) => import(pathToFileURL(resolve(modules, "node_modules/three", path)));
const { AnimationMixer, LoadingManager, LoopOnce, Quaternion, Vector3 } = await load("build/three.module.js");
const { GLTFLoader } = await load("examples/jsm/loaders/GLTFLoader.js");

globalThis.ProgressEvent = class {};
const inline = (name) => `data:;base64,${readFileSync(resolve(dirname(model), name)).toString("base64")}`;
const manager = new LoadingManager().setURLModifier((url) => (url.startsWith("data:") ? url : inline(url)));
const loader = new GLTFLoader(manager).register(() => ({ name: "no textures", loadTexture: async () => null }));

const poses = [];
const parse = () => loader.parseAsync(new Uint8Array(readFileSync(model)).buffer, "");
for (const clip of (await parse()).animations.keys()) {
    for (const time of times) {
        const { scene, animations } = await parse();
        // glTF's rotations are of unit length. SimpleSkin has them to three digits, and three.js takes them as given.
        for (const { name, values } of animations[clip].tracks) {
            if (!name.endsWith(".quaternion")) continue;
            for (let at = 0; at < values.length; at += 4) {
                const key = new Quaternion().fromArray(values, at);
                if (Math.abs(key.length() - 1) < 1e-3) key.normalize().toArray(values, at);
            }
        }
        const mixer = new AnimationMixer(scene);
        Object.assign(mixer.clipAction(animations[clip]).setLoop(LoopOnce), { clampWhenFinished: true }).play();
        mixer.update(Number(time));
        scene.updateMatrixWorld(true);
        const meshes = [];
        scene.traverse((mesh) => {
            if (!mesh.isMesh) return;
            const at = (_, index) => mesh.localToWorld(mesh.getVertexPosition(index, new Vector3())).toArray();
            meshes.push(Array.from({ length: mesh.geometry.attributes.position.count }, at));
        });
        poses.push({ clip, time: Number(time), meshes });
    }
}
console.log(JSON.stringify(poses));
