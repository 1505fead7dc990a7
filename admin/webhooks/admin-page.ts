import Icon from "@mui/icons-material/Webhook";
import { lazy } from "react";
import type { FeaturePage } from "../shell/feature-pages.js";

export default {
  name: "webhooks",
  label: "Webhooks",
  otherLabel: "Outgoing webhooks",
  Icon,
  Component: lazy(() => import("./webhooks-page.js")),
} satisfies FeaturePage;
