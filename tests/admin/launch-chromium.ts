import { chromium } from "playwright-core";

// This switch replaces Playwright's own, so its list comes first. Several of those would call other hosts.
const PLAYWRIGHT_DISABLES = `AvoidUnnecessaryBeforeUnloadCheckSync DestroyProfileOnBrowserClose HttpsUpgrades
  HttpsFirstBalancedModeAutoEnable LensOverlay MediaRouter PaintHolding SuppressFullscreenFromUnfocusedView
  ThirdPartyStoragePartitioning AvoidCorsURLLoaderRestartOnRedirect OptimizationHints NetworkTimeServiceQuerying
  AimEnabled PreconnectToSearch`.split(/\s+/);
// A full Chromium loads its address bar's pages for every window, even headless: a third of a short test's work.
const UNSEEN = ["WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "PreloadTopChromeWebUI", "SpareRendererForSitePerProcess"];
// A page lives for seconds, on a busy machine: too short for the best compiler or for more threads to pay.
const BRIEF_PAGES = "--js-flags=--no-turbofan --single-threaded-gc";

export function launchChromium() {
  const features = [...PLAYWRIGHT_DISABLES, ...UNSEEN].join();
  return chromium.launch({
    executablePath: process.env.TEST_CHROMIUM,
    args: ["--disable-gpu", "--disable-software-rasterizer", `--disable-features=${features}`, BRIEF_PAGES],
  });
}
