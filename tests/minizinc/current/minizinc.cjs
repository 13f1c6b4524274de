#!/usr/bin/env -S node --liftoff-only
// Stands in for the command `minizinc`, with version 2.10 as WebAssembly. The package's own entry point for Node wants a
// native binary, so this runs its worker for browsers.
const fs = require("fs");
const path = require("path");

const dist = path.join(__dirname, "node_modules/minizinc/dist");
let deliver, reply;
Object.assign(globalThis, {
  WorkerGlobalScope: function () {},
  self: globalThis,
  location: { href: "file:///worker.js", pathname: "/worker.js" },
  addEventListener: (_, handler) => (deliver = handler),
  postMessage: (message) => ["ready", "exit"].includes(message.type) && reply(message),
  fetch: async (url) =>
    new Response(fs.readFileSync(path.join(dist, path.basename(String(url)))), {
      headers: { "content-type": "application/wasm" },
    }),
});
// The worker must take itself to be in a browser.
new Function(fs.readFileSync(path.join(dist, "minizinc-worker.js"), "utf8").replaceAll("globalThis.process", "undefined"))();
const send = (data) => new Promise((resolve) => ((reply = resolve), deliver({ data })));

(async () => {
  await send({ wasmURL: "minizinc.wasm", dataURL: "minizinc.data" });
  const files = {};
  const args = process.argv.slice(2).map((arg) => {
    if (!/\.[md]zn$/.test(arg)) return arg;
    files[path.basename(arg)] = fs.readFileSync(arg, "utf8");
    return path.basename(arg);
  });
  const { code, stdout, stderr, message } = await send({ files, args });
  process.stdout.write(stdout || "");
  process.stderr.write(stderr || message || "");
  process.exitCode = code;
})();
