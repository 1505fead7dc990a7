export const MAIL_LIMITS = {
  /** As many as SES takes. */
  recipients: 50,
  /** In base64, this still fits the 16 MiB that MariaDB takes in one statement by default. */
  bytes: 10 * 1024 * 1024,
  attachments: 100,
  /** Of a subject, a name or a header. */
  lineLength: 2_000,
  mailboxMessages: 500,
  mailboxBytes: 200 * 1024 * 1024,
} as const;
