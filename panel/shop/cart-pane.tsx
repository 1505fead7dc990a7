import { Alert, Box, Button, IconButton, Link, Paper, Stack, Typography } from "@mui/material";
import { useRecords } from "haricot/panel";
import type { ReactNode } from "react";
import { Link as RouterLink } from "react-router-dom";
import { toCents } from "../../schema/shop/money.js";
import { euros, type Item, ITEM_FIELDS, nameOf } from "./item.js";
import type { Cart } from "./use-cart.js";
import type { Ordering } from "./use-checkout.js";

const step = { width: 28, height: 28, fontSize: "1rem", border: 1, borderColor: "divider", borderRadius: 1 };
const part = { px: 2.5, py: 1.5, borderTop: 1, borderColor: "divider" };

interface LineProps {
  readonly name: string;
  readonly qty: number;
  readonly item?: Item;
  readonly onChange: (qty: number) => void;
}

function Line({ name, qty, item, onChange }: LineProps): ReactNode {
  return (
    <Box component="li" sx={part}>
      <Typography sx={{ fontWeight: 550, overflowWrap: "anywhere" }}>{name}</Typography>
      <Stack direction="row" sx={{ alignItems: "center", gap: 1, mt: 0.75 }}>
        <IconButton aria-label={`One less ${name}`} onClick={() => onChange(qty - 1)} sx={step}>
          −
        </IconButton>
        <Typography sx={{ minWidth: 20, textAlign: "center" }}>{qty}</Typography>
        <IconButton aria-label={`One more ${name}`} onClick={() => onChange(qty + 1)} sx={step}>
          +
        </IconButton>
        <Button variant="text" size="small" color="inherit" aria-label={`Remove ${name}`} onClick={() => onChange(0)}>
          Remove
        </Button>
        <Typography sx={{ ml: "auto" }}>{item && euros(toCents(item.price) * BigInt(qty))}</Typography>
      </Stack>
    </Box>
  );
}

export function CartPane({ cart, checkout, placing, place }: { readonly cart: Cart } & Ordering): ReactNode {
  const shown = placing?.lines ?? cart.lines;
  const { records, isStale, error } = useRecords<Item>("items", {
    filter: { id: { in: shown.map(({ itemId }) => itemId) } },
    fields: ITEM_FIELDS,
    perPage: 1_000,
  });
  const lines = shown.map((line) => ({ ...line, item: records?.find(({ id }) => id === line.itemId) }));
  const total = lines.reduce((sum, { item, qty }) => sum + (item ? toCents(item.price) * BigInt(qty) : 0n), 0n);
  const hasPrices = records !== undefined && (!isStale || lines.every(({ item }) => item));
  const unknown = hasPrices ? "An item that is no longer sold" : "…";

  return (
    <Paper id="cart" component="aside" aria-label="Cart" variant="outlined" sx={{ position: "sticky", top: 24 }}>
      <Typography variant="h2" sx={{ px: 2.5, py: 2 }}>
        Cart
      </Typography>
      <Box
        component="ul"
        inert={placing !== undefined}
        sx={{ m: 0, p: 0, listStyle: "none", maxHeight: "55dvh", overflowY: "auto" }}
      >
        {lines.map(({ itemId, qty, item }) => (
          <Line
            key={itemId}
            name={item ? nameOf(item) : unknown}
            qty={qty}
            item={item}
            onChange={(next) => cart.set(itemId, next)}
          />
        ))}
      </Box>
      {lines.length === 0 && (
        <Typography color="textSecondary" sx={part}>
          Nothing in it yet.
        </Typography>
      )}
      <Stack spacing={1.5} sx={{ ...part, py: 2 }}>
        <Typography role="status" sx={{ display: "flex", justifyContent: "space-between", fontWeight: 650 }}>
          Total <span>{hasPrices ? euros(placing?.total ?? total) : "…"}</span>
        </Typography>
        {error && <Alert severity="error">{error.message}</Alert>}
        {checkout.kind === "refused" && JSON.stringify(checkout.lines) === JSON.stringify(shown) && (
          <Alert severity="error">{checkout.message}</Alert>
        )}
        {checkout.kind === "placed" && lines.length === 0 && (
          <Alert severity="success">
            Thank you.{" "}
            <Link component={RouterLink} to={`/orders/${checkout.order.id}/show`} underline="always">
              Order #{checkout.order.id}
            </Link>{" "}
            comes to {euros(checkout.order.total)}.
          </Alert>
        )}
        <Button
          variant="contained"
          size="large"
          loading={placing !== undefined}
          disabled={!hasPrices}
          onClick={() => place(total)}
        >
          Place the order
        </Button>
      </Stack>
    </Paper>
  );
}
