import type { Route } from "haricot";
import { OrderService } from "./order-service.js";

const LINE = {
  type: "object",
  required: ["itemId", "qty"],
  properties: { itemId: { type: "integer" }, qty: { type: "integer", minimum: 1 } },
};

export const placeOrder: Route = {
  method: "POST",
  path: "/orders/place",
  access: "USER",
  summary: "Place an order",
  body: {
    type: "object",
    required: ["lines"],
    properties: {
      lines: { type: "array", items: LINE, minItems: 1 },
      currency: { type: "string" },
      expectedTotal: { type: "string", description: "If the order comes to another amount, it gets 409." },
    },
  },
  returns: { $ref: "#/components/schemas/Order" },
  status: 201,
  handle: ({ body, service }) => service(OrderService).place(body),
};
