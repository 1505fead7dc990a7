/** The text with the line ends of the file that it goes into. */
export const inLineEndsOf = (model: string, text: string): string =>
  model.includes("\r\n") ? text.replace(/\r?\n/g, "\r\n") : text;
