import Icon from "@mui/icons-material/HourglassEmpty";
import { lazy } from "react";
import type { FeaturePage } from "../shell/feature-pages.js";

export default {
  name: "jobs",
  label: "Jobs",
  otherLabel: "Background jobs",
  Icon,
  Component: lazy(() => import("./jobs-page.js")),
} satisfies FeaturePage;
