import LogIcon from "@mui/icons-material/History";
import AccountIcon from "@mui/icons-material/PersonOutline";
import AccessIcon from "@mui/icons-material/VerifiedUserOutlined";
import PageIcon from "@mui/icons-material/WebAssetOutlined";
import { lazy } from "react";
import type { Meta } from "../../engine/model/meta.js";
import { customPages } from "../custom/customisation.js";
import type { CustomPage } from "../custom/define-panel.js";
import { paths } from "../model/paths.js";
import { FEATURE_PAGES, type FeaturePage } from "./feature-pages.js";

export interface OtherPage extends CustomPage {
  readonly Icon: FeaturePage["Icon"];
  /** It draws the addresses below its own too. */
  readonly hasSubpages?: boolean;
  /** Its part of the menu. */
  readonly place: "top" | "administration" | "user";
}

const ACCOUNT: OtherPage = {
  path: paths.account,
  label: "My account",
  Icon: AccountIcon,
  place: "user",
  Component: lazy(() => import("../account/account-page.js")),
};

const ADMINISTRATION: readonly OtherPage[] = [
  {
    path: paths.changeLog,
    label: "Change log",
    Icon: LogIcon,
    place: "administration",
    Component: lazy(() => import("../history/change-log-page.js")),
  },
  {
    path: paths.access,
    label: "Who may do what",
    Icon: AccessIcon,
    place: "administration",
    Component: lazy(() => import("../account/access-page.js")),
  },
];

/** They give way to the application's own addresses and labels. */
function featurePages({ adminPages, resources }: Meta, custom: readonly OtherPage[]): OtherPage[] {
  const labels = [...resources.map(({ pluralLabel }) => pluralLabel), ...custom.map(({ label }) => label)];
  return FEATURE_PAGES.flatMap((page) => {
    const path = paths.feature(page.name);
    if (!adminPages?.includes(page.name) || custom.some((own) => own.path === path)) return [];
    const label = labels.includes(page.label) ? page.otherLabel : page.label;
    return { ...page, path, label, place: "administration", hasSubpages: true };
  });
}

/** This user's pages that belong to no resource. The server gives `roles` to administrators alone. */
export function otherPages(meta: Meta): OtherPage[] {
  const custom = customPages(meta).map((page): OtherPage => ({
    ...page,
    path: `/${page.path.replace(/^\//, "")}`,
    Icon: PageIcon,
    place: "top",
  }));
  return [...custom, ...featurePages(meta, custom), ...(meta.roles ? ADMINISTRATION : []), ACCOUNT];
}
