export const MAIL_JOB = "haricot.mail";
