import { QueryClient } from "@tanstack/react-query";
import { type ReactNode, Suspense, useEffect, useMemo, useRef, useState } from "react";
import {
  CoreAdminContext,
  CoreAdminUI,
  CustomRoutes,
  defaultI18nProvider,
  memoryStore,
  Notification,
} from "react-admin";
import { Route } from "react-router-dom";
import { forgetCursors } from "../api/cursors.js";
import { dataProvider } from "../api/data-provider.js";
import { HomePage } from "../home/home-page.js";
import { PreferencesProvider } from "../preferences/preferences.js";
import { authProviderFor } from "../session/auth-provider.js";
import { PageSession } from "../session/page-session.js";
import { useSession } from "../session/session.js";
import { usePageMeta } from "../session/use-page-meta.js";
import { Layout } from "./layout.js";
import { Loading } from "./loading.js";
import { AccessDenied, Crashed, NothingToSee, NotFound } from "./notices.js";
import { otherPages } from "./other-pages.js";
import { resourceRoutes } from "./resource-routes.js";

// react-admin draws no box around a message that is an element, as all of the panel's are.
const toast = {
  "& > div": {
    px: 2,
    py: 1.25,
    borderRadius: 1,
    boxShadow: 6,
    bgcolor: "text.primary",
    color: "background.paper",
    overflowWrap: "anywhere",
  },
};

function PageLayout({ children }: { readonly children: ReactNode }): ReactNode {
  return (
    <Layout>
      <PageSession>{children}</PageSession>
    </Layout>
  );
}

export function Panel(): ReactNode {
  const session = useSession();
  const authProvider = useMemo(() => authProviderFor(session), [session]);
  const pageMeta = usePageMeta();
  const resources = useMemo(() => pageMeta.resources.map(resourceRoutes), [pageMeta]);
  const pages = useMemo(
    () =>
      otherPages(session.meta).map(({ path, hasSubpages, Component }) => (
        <Route
          key={path}
          path={hasSubpages ? `${path}/*` : path}
          element={
            <Suspense key={path} fallback={<Loading />}>
              <Component />
            </Suspense>
          }
        />
      )),
    [session.meta],
  );
  // Both last as long as this user's sign-in, so the next user sees nothing of them.
  const [store] = useState(() => memoryStore());
  const [queryClient] = useState(
    () =>
      new QueryClient({
        defaultOptions: { queries: { retry: false, networkMode: "always" } },
      }),
  );
  useEffect(() => forgetCursors, []);
  useEffect(() => {
    if (!session.ended) void queryClient.invalidateQueries({ predicate: ({ state }) => state.status === "error" });
  }, [session.ended, queryClient]);
  // Other roles see other rows and fields.
  const roles = session.user.roles.join();
  const readWith = useRef(roles);
  useEffect(() => {
    if (readWith.current !== roles) void queryClient.invalidateQueries();
    readWith.current = roles;
  }, [roles, queryClient]);

  return (
    <CoreAdminContext
      authProvider={authProvider}
      dataProvider={dataProvider}
      i18nProvider={defaultI18nProvider}
      queryClient={queryClient}
      store={store}
    >
      <PreferencesProvider>
        <CoreAdminUI
          disableTelemetry
          layout={PageLayout}
          dashboard={HomePage}
          loading={Loading}
          ready={NothingToSee}
          catchAll={NotFound}
          accessDenied={AccessDenied}
          error={Crashed}
        >
          {resources}
          <CustomRoutes>{pages}</CustomRoutes>
        </CoreAdminUI>
      </PreferencesProvider>
      <Notification role="status" sx={toast} />
    </CoreAdminContext>
  );
}
