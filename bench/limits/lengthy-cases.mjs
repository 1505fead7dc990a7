// Files and sockets. In place of a request, a case may give a function that prepares, and returns the step to time.
import { once } from "node:events";
import WebSocket from "ws";

const upload = (size) => ({
  path: "/api/files",
  body: JSON.stringify({ resource: "books", field: "previewImage", name: "a.png", size }),
});

const closing = (socket) => once(socket, "close").then(([status, reason]) => ({ status, text: `${status} ${reason}` }));
const message = (socket) => once(socket, "message").then(([data]) => ({ status: 400, text: String(data) }));

async function connect({ url, signedIn, sockets }) {
  const socket = new WebSocket(`${url.replace("http", "ws")}/graphql`, "graphql-transport-ws");
  sockets.push(socket);
  await once(socket, "open");
  socket.send(JSON.stringify({ type: "connection_init", payload: signedIn }));
  return { socket, response: await Promise.race([message(socket), closing(socket)]) };
}

function subscribe(socket, id) {
  socket.send(
    JSON.stringify({ type: "subscribe", id: String(id), payload: { query: "subscription { partChanged { id } }" } }),
  );
}

export const LENGTHY_CASES = {
  "A file": [["", "limit is", [10_000_001, 2_000_000_000], upload]],
  "Uploads that are in no record yet": [
    [
      "",
      "2000 of your uploads",
      [2_001],
      (count) => async (_server, send) => {
        for (let n = 1; n < count; n++) await send(upload(1));
        return () => send(upload(1));
      },
    ],
  ],
  "Connections of one account there; guests count as one": [
    [
      "",
      "2000 connections",
      [2_001],
      (count) => async (server) => {
        for (let n = 1; n < count; n++) await connect(server);
        return async () => (await connect(server)).response;
      },
    ],
  ],
  "Subscriptions on a connection": [
    [
      "",
      "100 subscriptions",
      [101],
      (count) => async (server) => {
        const { socket } = await connect(server);
        return () => {
          for (let n = 0; n < count; n++) subscribe(socket, n);
          return message(socket);
        };
      },
    ],
  ],
  // 1009 is the protocol's own "message too big".
  "A client's message": [
    [
      "",
      "1009",
      [32_001, 50_000_000],
      (bytes) => async (server) => {
        const [{ socket }, data] = [await connect(server), Buffer.alloc(bytes, " ")];
        return () => {
          socket.send(data);
          return closing(socket);
        };
      },
    ],
  ],
};
