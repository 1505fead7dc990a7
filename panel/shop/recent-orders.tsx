import { Link, Paper, Stack, Typography } from "@mui/material";
import { ActionButtons, timeAgo, useRecords, useSession } from "haricot/panel";
import type { ReactNode } from "react";
import { Link as RouterLink } from "react-router-dom";
import { euros } from "./item.js";

interface Order {
  readonly id: number;
  readonly status: "placed" | "cancelled";
  readonly total: string;
  readonly placedAt: string;
}

const line = { alignItems: "center", flexWrap: "wrap", columnGap: 2, minHeight: 48, px: 2.5, py: 0.5 };

/** The buyer's newest orders, each with the buttons of the actions that its class declares. */
export function RecentOrders(): ReactNode {
  const { user } = useSession();
  const { records: orders } = useRecords<Order>("orders", {
    filter: { customerId: { eq: user.id } },
    sort: "-id",
    perPage: 5,
    fields: ["status", "total", "placedAt", "_actions", "version"],
  });
  if (!orders?.length) return null;
  return (
    <Paper component="section" aria-label="Your orders" variant="outlined" sx={{ mt: 2.5 }}>
      <Typography variant="h2" sx={{ px: 2.5, py: 2 }}>
        Your orders
      </Typography>
      {orders.map((order) => (
        <Stack key={order.id} direction="row" sx={{ ...line, borderTop: 1, borderColor: "divider" }}>
          <Link component={RouterLink} to={`/orders/${order.id}/show`} sx={{ fontWeight: 550 }}>
            #{order.id}
          </Link>
          <Typography>{euros(order.total)}</Typography>
          <Typography color="textSecondary" sx={{ flex: 1 }}>
            {order.status === "cancelled" ? "Cancelled" : `Placed ${timeAgo(order.placedAt)}`}
          </Typography>
          <ActionButtons resource="orders" record={order} compact />
        </Stack>
      ))}
    </Paper>
  );
}
