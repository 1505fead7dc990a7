import MailIcon from "@mui/icons-material/MailOutline";
import { lazy } from "react";
import type { FeaturePage } from "../shell/feature-pages.js";

export default {
  name: "mailbox",
  label: "Mailbox",
  otherLabel: "Unsent mail",
  Icon: MailIcon,
  Component: lazy(() => import("./mailbox-page.js")),
} satisfies FeaturePage;
