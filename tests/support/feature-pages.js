// In place of admin/shell/feature-pages.ts, since only Vite has import.meta.glob. The browser suites test those pages.
export const FEATURE_PAGES = [];
