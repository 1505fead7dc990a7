const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; form-action 'none'";
const FOLLOWABLE = /^\s*(https?|mailto|tel|sms):/i;

/**
 * A mail's HTML, as a document for a sandboxed frame. The sandbox stops scripts and the policy stops loads. What is
 * removed here is what neither covers, such as a hint to look up a host.
 */
export function framedHtml(html: string, images: ReadonlyMap<string, string>): string {
  const page = new DOMParser().parseFromString(html, "text/html");
  for (const element of page.querySelectorAll(
    "script, noscript, link, meta, base, iframe, frame, object, embed, template",
  ))
    element.remove();
  for (const link of page.querySelectorAll("a, area")) {
    if (!FOLLOWABLE.test(link.getAttribute("href") ?? "")) link.removeAttribute("href");
    link.removeAttribute("xlink:href");
    link.setAttribute("target", "_blank");
    link.setAttribute("rel", "noopener noreferrer");
  }
  for (const image of page.querySelectorAll("img")) {
    const inline = images.get(/^cid:(.*)/i.exec(image.getAttribute("src") ?? "")?.[1] ?? "");
    if (inline) image.setAttribute("src", inline);
  }
  // Before anything of the mail's, so that nothing of it is read without the policy.
  const first = `<!doctype html><meta http-equiv="Content-Security-Policy" content="${POLICY}">`;
  const asMailClients = "<style>body { margin: 16px; font: 14px/1.5 sans-serif; overflow-wrap: break-word }</style>";
  return first + asMailClients + page.documentElement.outerHTML;
}
