import MenuIcon from "@mui/icons-material/Menu";
import SearchIcon from "@mui/icons-material/Search";
import { Alert, Box, Button, Drawer, IconButton, Stack, useMediaQuery } from "@mui/material";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { ErrorBoundary } from "react-error-boundary";
import { useLocation } from "react-router-dom";
import { ActionHost } from "../actions/action-host.js";
import { customisationFaults } from "../custom/customisation.js";
import { useShortcut } from "../hooks/use-shortcut.js";
import { LiveUpdates } from "../live/live-updates.js";
import { SearchDialog } from "../search/search-dialog.js";
import { useSession } from "../session/session.js";
import { NoTenantNotice, TenantName } from "../tenants/tenant-in-force.js";
import { WriteNotices } from "../writes/write-notices.js";
import { WriteQueueProvider } from "../writes/write-queue-provider.js";
import { Brand } from "./brand.js";
import { Crashed } from "./notices.js";
import { SideMenu } from "./side-menu.js";

const MENU_WIDTH = 224;
const HEADER_HEIGHT = 57;

const untilFocused = { position: "fixed", top: -100, left: 8, zIndex: "tooltip", "&:focus": { top: 8 } };

function Frame({ children }: { readonly children: ReactNode }): ReactNode {
  const { meta, ended } = useSession();
  const wide = useMediaQuery((theme) => theme.breakpoints.up("md"), { noSsr: true });
  const [open, setOpen] = useState(false);
  const close = (): void => setOpen(false);
  const [searching, setSearching] = useState(false);
  function search(): void {
    close();
    setSearching(!ended);
  }
  useShortcut("k", search);

  // As after a page load, Tab goes on from the top of the new page.
  const main = useRef<HTMLElement>(null);
  const { pathname } = useLocation();
  const shownPath = useRef(pathname);
  useEffect(() => {
    const moved = shownPath.current !== pathname;
    shownPath.current = pathname;
    if (moved && !main.current?.contains(document.activeElement)) main.current?.focus({ preventScroll: true });
  }, [pathname]);

  return (
    <Box sx={{ pl: wide ? `${MENU_WIDTH}px` : 0 }}>
      <Button variant="contained" onClick={() => main.current?.focus()} sx={untilFocused}>
        Skip to the content
      </Button>
      {!wide && (
        <Stack
          component="header"
          direction="row"
          spacing={0.5}
          sx={{
            position: "sticky",
            top: 0,
            zIndex: "appBar",
            p: 1,
            bgcolor: "background.paper",
            borderBottom: 1,
            borderColor: "divider",
          }}
        >
          <IconButton aria-label="Open the menu" onClick={() => setOpen(true)}>
            <MenuIcon />
          </IconButton>
          <Brand meta={meta} />
          <Box sx={{ flex: "1 1 0", minWidth: meta.tenants ? 110 : 0, alignSelf: "center", textAlign: "right", pl: 1 }}>
            <TenantName />
          </Box>
          <IconButton aria-label="Search" onClick={search} sx={{ "&&": { ml: "auto" } }}>
            <SearchIcon />
          </IconButton>
        </Stack>
      )}
      <Drawer
        variant={wide ? "permanent" : "temporary"}
        open={open}
        onClose={close}
        slotProps={{ paper: { "aria-label": wide ? undefined : "Menu", sx: { width: MENU_WIDTH } } }}
      >
        <SideMenu onNavigate={close} onSearch={search} />
      </Drawer>
      <LiveUpdates />
      {searching && !ended && <SearchDialog onClose={() => setSearching(false)} />}
      <Box
        component="main"
        ref={main}
        tabIndex={-1}
        sx={{ px: { xs: 1.5, sm: 3.5 }, py: { xs: 2, md: 3 }, outline: 0 }}
      >
        <WriteNotices top={wide ? 0 : HEADER_HEIGHT} />
        <NoTenantNotice />
        {customisationFaults(meta).map((fault) => (
          <Alert key={fault} severity="warning" sx={{ mb: 2 }}>
            {fault}
          </Alert>
        ))}
        <ActionHost>
          {/* A page that fails, such as one whose script cannot be fetched, leaves the menu working. */}
          <ErrorBoundary FallbackComponent={Crashed} resetKeys={[pathname]}>
            {children}
          </ErrorBoundary>
        </ActionHost>
      </Box>
    </Box>
  );
}

export function Layout({ children }: { readonly children: ReactNode }): ReactNode {
  return (
    <WriteQueueProvider>
      <Frame>{children}</Frame>
    </WriteQueueProvider>
  );
}
