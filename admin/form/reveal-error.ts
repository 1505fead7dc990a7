/** Focuses an input that has an error, and shows it with its message. At the top, no sticky footer covers them. */
export function revealError(input: HTMLElement | null | undefined): void {
  if (!input) return;
  input.focus({ preventScroll: true });
  const whole = input.closest("[role=alert]") ?? input.closest("td") ?? input.closest(".MuiFormControl-root") ?? input;
  // jsdom cannot scroll.
  whole.scrollIntoView?.({ block: "start", inline: "nearest" });
}
