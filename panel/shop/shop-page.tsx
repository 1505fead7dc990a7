import { Box, Button } from "@mui/material";
import { Page } from "haricot/panel";
import type { ReactNode } from "react";
import { CartPane } from "./cart-pane.js";
import { Catalogue } from "./catalogue.js";
import { RecentOrders } from "./recent-orders.js";
import { useCart } from "./use-cart.js";
import { useCheckout } from "./use-checkout.js";

const columns = {
  display: "grid",
  gridTemplateColumns: { xs: "minmax(0, 1fr)", lg: "minmax(0, 1fr) 320px" },
  gap: 2.5,
  alignItems: "start",
};

export default function ShopPage(): ReactNode {
  const cart = useCart();
  const ordering = useCheckout(cart);
  // In a narrow window the cart stands below the items.
  const toCart = (
    <Button onClick={() => document.getElementById("cart")?.scrollIntoView()} sx={{ display: { lg: "none" } }}>
      Cart ({cart.lines.reduce((sum, { qty }) => sum + qty, 0)})
    </Button>
  );
  return (
    <Page title="Shop" actions={toCart} maxWidth={1_200}>
      <Box sx={columns}>
        <div inert={ordering.placing !== undefined}>
          <Catalogue cart={cart} />
          <RecentOrders />
        </div>
        <CartPane cart={cart} {...ordering} />
      </Box>
    </Page>
  );
}
