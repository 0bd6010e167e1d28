// The built site, served from a sub-path on loopback.
import { readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { target } from "./native.js";

const FOLDER = "/games/far/wood/";
export const filesIn = (folder) => new Map(readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`)]));
export const files = filesIn(`${target}web`);

/** Starts the server. `hear` is given whatever a page posts. With no `index`, the folder's own address is forbidden, as on itch.io. */
export async function serve(hear, served = files, index = "index.html") {
  const server = createServer(async (request, response) => {
    if (request.method === "POST") return response.end(void hear(JSON.parse((await request.toArray()).join(""))));
    const name = new URL(request.url, "http://localhost").pathname.replace(FOLDER, "") || index;
    // Like the plainest static host, it knows no type for wasm.
    const type = { html: "text/html", js: "text/javascript" }[name.split(".").pop()] ?? "application/octet-stream";
    response.writeHead(served.has(name) ? 200 : name ? 404 : 403, { "content-type": type }).end(served.get(name));
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  return { site: `http://127.0.0.1:${server.address().port}${FOLDER}`, close: () => server.close().closeAllConnections() };
}
