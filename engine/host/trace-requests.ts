import type { HttpRequest, HttpResponse } from "../http/messages.js";
import type { RequestLog } from "../http/request-log.js";
import type * as Spans from "../monitoring/spans.js";

const KNOWN_METHOD = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|CONNECT|TRACE|QUERY)$/;

/** The host pulls a stream from outside the span, and its statements belong within. */
async function* within(open: Spans.OpenSpan, stream: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const pieces = stream[Symbol.asyncIterator]();
  const inSpan: AsyncIterator<Uint8Array> = {
    next: () => open.run(() => pieces.next()),
    return: async () => (await open.run(() => pieces.return?.())) ?? { done: true, value: undefined },
  };
  try {
    yield* { [Symbol.asyncIterator]: () => inSpan };
  } finally {
    open.span.end();
  }
}

/** One span for the request, named after its route, and until the end of its stream. */
export async function traceRequest(
  spans: typeof Spans,
  request: HttpRequest,
  log: RequestLog,
  respond: () => Promise<HttpResponse>,
): Promise<HttpResponse> {
  const isKnown = KNOWN_METHOD.test(request.method);
  const name = isKnown ? request.method : "HTTP";
  const attributes = {
    "http.request.method": isKnown ? request.method : "_OTHER",
    "url.path": log.path,
    "url.scheme": request.secure ? "https" : "http",
    "user_agent.original": request.headers["user-agent"],
    "haricot.request.id": log.id,
  };
  const open = spans.startRequest(name, attributes, request.headers);
  const { span } = open;
  log.onReport = open.record;
  let response: HttpResponse | undefined;
  try {
    response = await open.run(respond);
    const { route, operation, user } = log;
    if (route) span.updateName(`${name} ${route}`);
    span.setAttributes({
      "http.route": route,
      "http.response.status_code": response.status,
      "user.id": user && String(user.id),
      "graphql.operation.type": operation?.type,
      "graphql.operation.name": operation?.name,
    });
    if (response.status >= 500 && !log.hasReported) open.fail(String(response.status));
    return response.stream ? { ...response, stream: within(open, response.stream) } : response;
  } finally {
    if (!response?.stream) span.end();
  }
}
