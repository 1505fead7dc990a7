import type { ComponentType } from "react";

/** The default export of a feature's `admin-page.ts`. That file is part of the first screen, so keep it small. */
export interface FeaturePage {
  /** As the server's feature has it. The page is at `paths.feature(name)`, and gets the addresses below that too. */
  readonly name: string;
  readonly label: string;
  /** For an application that has a resource or a page with the first label. */
  readonly otherLabel: string;
  readonly Icon: ComponentType<{ fontSize: "small" }>;
  readonly Component: ComponentType;
}

export const FEATURE_PAGES = Object.values(
  import.meta.glob<FeaturePage>("../*/admin-page.ts", { eager: true, import: "default" }),
);
