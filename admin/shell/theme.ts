import {
  alpha,
  type Components,
  createTheme,
  type CSSObject,
  darken,
  getContrastRatio,
  lighten,
  type Palette,
  type Theme,
} from "@mui/material";

export const MONOSPACE = 'ui-monospace, SFMono-Regular, Menlo, Consolas, "Liberation Mono", monospace';

const light = {
  primary: { main: "#2b6e36" },
  secondary: { main: "#566155" },
  error: { main: "#b92d24" },
  info: { main: "#3d6480" },
  text: { primary: "#1a221b", secondary: "#566155" },
  background: { default: "#f6f7f3", paper: "#ffffff" },
  divider: "#e2e6de",
  action: { hover: "rgba(43, 70, 40, 0.045)", selected: "rgba(43, 70, 40, 0.08)" },
};

const dark = {
  primary: { main: "#8fd08a", contrastText: "#0e1f10" },
  secondary: { main: "#a3afa1" },
  error: { main: "#ff9188" },
  info: { main: "#8fbbdb" },
  text: { primary: "#e7ece5", secondary: "#a3afa1" },
  background: { default: "#101411", paper: "#181d19" },
  divider: "#2a322b",
  action: { hover: "rgba(200, 230, 195, 0.05)", selected: "rgba(200, 230, 195, 0.1)" },
};

/** A style that follows the theme in use. */
const themed =
  (style: (palette: Palette) => CSSObject) =>
  ({ theme }: { theme: Pick<Theme, "palette"> }): CSSObject =>
    style(theme.palette);

const outline = ({ text, background }: Palette): string =>
  `color-mix(in srgb, ${text.secondary} 38%, ${background.paper})`;

const floating = themed(({ divider }) => ({
  border: `1px solid ${divider}`,
  boxShadow: "0 12px 32px -8px rgba(10, 20, 10, 0.25)",
}));

/** MUI's own dark tint cannot be told from the page. */
const tintedInDark = (color: "success" | "warning" | "error"): ReturnType<typeof themed> =>
  themed((palette) => (palette.mode === "dark" ? { backgroundColor: alpha(palette[color].main, 0.12) } : {}));

const components: Components<Theme> = {
  MuiAlert: {
    styleOverrides: {
      root: { overflowWrap: "anywhere" },
      standardInfo: themed(({ info }) => ({ backgroundColor: alpha(info.main, 0.12) })),
      standardSuccess: tintedInDark("success"),
      standardWarning: tintedInDark("warning"),
      standardError: tintedInDark("error"),
    },
  },
  MuiAutocomplete: { styleOverrides: { paper: floating } },
  MuiButtonBase: {
    defaultProps: { disableRipple: true },
    styleOverrides: {
      root: themed(({ primary }) => ({
        "&.Mui-focusVisible": { outline: `2px solid ${primary.main}`, outlineOffset: 1 },
      })),
    },
  },
  MuiButton: {
    defaultProps: { disableElevation: true, variant: "outlined" },
    styleOverrides: {
      root: { whiteSpace: "nowrap" },
      outlined: themed((palette) => ({ borderColor: outline(palette), backgroundColor: palette.background.paper })),
    },
  },
  MuiCheckbox: { defaultProps: { size: "small", disableRipple: true } },
  MuiChip: { defaultProps: { size: "small" }, styleOverrides: { root: { borderRadius: 6, fontWeight: 500 } } },
  MuiCssBaseline: {
    styleOverrides: {
      // A focused input is scrolled clear of the bars that stick to the top and bottom.
      html: { scrollPaddingBlock: 100 },
      "@media (prefers-reduced-motion: reduce)": { "*": { transition: "none !important" } },
    },
  },
  MuiDialog: {
    styleOverrides: {
      paper: floating,
      paperFullWidth: { "@media (max-width: 480px)": { width: "100%", margin: 12 } },
      container: { "& > *": { outline: 0 } },
    },
  },
  MuiDialogActions: { styleOverrides: { root: { padding: "8px 24px 20px" } } },
  MuiDialogTitle: { styleOverrides: { root: { fontSize: "1.0625rem", fontWeight: 650, overflowWrap: "anywhere" } } },
  MuiFormHelperText: { styleOverrides: { root: { marginInline: 0, fontSize: "0.8125rem" } } },
  // Labels stand above their inputs, and never move.
  MuiInputLabel: {
    defaultProps: { shrink: true },
    styleOverrides: {
      root: themed(({ text }) => ({
        position: "static",
        transform: "none",
        maxWidth: "100%",
        marginBottom: 6,
        fontSize: "0.8125rem",
        fontWeight: 600,
        color: text.primary,
      })),
    },
  },
  MuiLink: { defaultProps: { underline: "hover" } },
  MuiOutlinedInput: {
    styleOverrides: {
      // A phone zooms in on smaller text.
      root: { "@media (pointer: coarse)": { fontSize: "1rem" } },
      notchedOutline: themed((palette) => ({ top: 0, borderColor: outline(palette), "& legend": { display: "none" } })),
    },
  },
  MuiPaper: { styleOverrides: { root: { backgroundImage: "none" }, rounded: { borderRadius: 10 } } },
  MuiPopover: { styleOverrides: { paper: floating } },
  MuiRadio: { defaultProps: { size: "small", disableRipple: true } },
  MuiSnackbarContent: { styleOverrides: { root: { overflowWrap: "anywhere" } } },
  MuiTableCell: {
    styleOverrides: {
      root: themed(({ divider }) => ({ borderColor: divider, fontVariantNumeric: "tabular-nums" })),
      sizeSmall: { paddingInline: 12 },
      paddingCheckbox: { paddingInline: "4px 0" },
      head: themed(({ text, action }) => ({ color: text.secondary, backgroundColor: action.hover, fontWeight: 600 })),
    },
  },
  MuiTextField: { defaultProps: { size: "small", fullWidth: true } },
};

const shared = {
  shape: { borderRadius: 8 },
  typography: {
    fontFamily: '"Inter Variable", system-ui, -apple-system, "Segoe UI", Roboto, Arial, sans-serif',
    h1: { fontSize: "1.5rem", fontWeight: 650, lineHeight: 1.25, letterSpacing: "-0.02em" },
    h2: { fontSize: "1rem", fontWeight: 620, lineHeight: 1.35, letterSpacing: "-0.01em" },
    body1: { fontSize: "0.875rem" },
    body2: { fontSize: "0.84375rem" },
    button: { fontSize: "0.84375rem", textTransform: "none", fontWeight: 560 },
  },
  components,
} as const;

// Above the 4.5 that text needs, to leave room for tinted rows.
const LEAST_CONTRAST = 6;

/** Shades the application's colour until links in it can be read. */
function withColor(palette: typeof light, color: string | undefined, shade: typeof darken): typeof light {
  if (color === undefined) return palette;
  let main = color;
  while (getContrastRatio(main, palette.background.paper) < LEAST_CONTRAST) main = shade(main, 0.08);
  return { ...palette, primary: { ...palette.primary, main } };
}

export function themeFor(color: string | undefined): Theme {
  return createTheme({
    ...shared,
    colorSchemes: {
      light: { palette: withColor(light, color, darken) },
      dark: { palette: withColor(dark, color, lighten) },
    },
  });
}
