// Stands in for Lambda and its gateway: loads a bundle, and hands it each request as an HTTP API event.
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

const { handler } = await import(process.argv[2]);

async function respond(request, response) {
  const [rawPath, rawQueryString = ""] = request.url.split("?");
  const http = { method: request.method, sourceIp: "127.0.0.1" };
  const event = {
    version: "2.0",
    rawPath,
    rawQueryString,
    headers: request.headers,
    requestContext: { http },
    body: await text(request),
  };
  const { statusCode, headers, body } = await handler(event);
  response.writeHead(statusCode, headers).end(body);
}

createServer((request, response) => void respond(request, response)).listen(process.env.PORT, process.env.HOST);
