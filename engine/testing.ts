// For an application's own tests. Nothing else imports it, so no server or function holds its way of acting as a user.
export type { SentMail } from "./records/services/mail.js";
export { openApp } from "./testing/open-app.js";
export type { JobOutcome, OpenAppOptions, TestApp, TestClient } from "./testing/test-app.js";
