import { Box, Link, Tab, Tabs, Typography } from "@mui/material";
import { type ReactNode, useMemo, useState } from "react";
import { framedHtml } from "./framed-html.js";
import type { OpenMail } from "./use-mailbox.js";

/** Without the punctuation that ends a sentence. */
const ADDRESS = /(https?:\/\/[^\s<>"]*[^\s<>".,;:!?)])/;

function PlainText({ text }: { readonly text: string }): ReactNode {
  return (
    <Typography component="div" sx={{ p: 2, whiteSpace: "pre-wrap", overflowWrap: "anywhere" }}>
      {text.split(ADDRESS).map((part, at) =>
        at % 2 === 0 ? (
          part
        ) : (
          <Link key={at} href={part} target="_blank" rel="noopener noreferrer">
            {part}
          </Link>
        ),
      )}
    </Typography>
  );
}

function Frame({ html, images }: { readonly html: string; readonly images: OpenMail["images"] }): ReactNode {
  const document = useMemo(() => framedHtml(html, images), [html, images]);
  return (
    <>
      <Box
        component="iframe"
        title="The mail's HTML"
        // No scripts, and no share in the panel's origin. A link opens an ordinary tab.
        sandbox="allow-popups allow-popups-to-escape-sandbox"
        srcDoc={document}
        sx={{ display: "block", width: 1, height: "60vh", border: 0, bgcolor: "#fff", colorScheme: "light" }}
      />
      <Typography variant="body2" color="textSecondary" sx={{ px: 2, py: 1, borderTop: 1, borderColor: "divider" }}>
        Pictures and styles from other sites are not loaded here.
      </Typography>
    </>
  );
}

export function MailBody({ mail: { html, text, images } }: { readonly mail: OpenMail }): ReactNode {
  const [tab, setTab] = useState<"html" | "text">("html");
  if (html === undefined) return <PlainText text={text} />;
  return (
    <>
      <Tabs
        value={tab}
        onChange={(_event, chosen: typeof tab) => setTab(chosen)}
        aria-label="The mail's parts"
        sx={{ px: 2, borderBottom: 1, borderColor: "divider" }}
      >
        <Tab value="html" label="HTML" />
        <Tab value="text" label="Text" />
      </Tabs>
      {tab === "html" ? <Frame html={html} images={images} /> : <PlainText text={text} />}
    </>
  );
}
